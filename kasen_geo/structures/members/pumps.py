"""The rows of a pump station: plane frames on their slabs. Offsets run from the middle of the slab."""

from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.schema import Column, Elevation
from kasen_geo.structures.members.base import DIRECTION_WORDS, MOTION_WORDS, Allowance, Extent, Misfit, Offset, Weight
from kasen_geo.structures.members.soil import Friction, Groundwater, Surcharge, UnitWeight
from kasen_geo.structures.register import OfStructure


class Approach(StrEnum):
    """The static methods of R6 V 6.2."""

    SEISMIC_COEFFICIENT = "seismic_coefficient"
    RESPONSE_DISPLACEMENT = "response_displacement"
    CAPACITY = "capacity"


APPROACH_WORDS = dict(zip(("震度法", "応答変位法", "地震時保有水平耐力法"), Approach, strict=True))
Width = Annotated[float, Field(ge=0.1, le=300)]
Ductility = Annotated[float, Field(ge=1, le=30)]


class FrameRow(OfStructure):
    table_names = ("frames", "解析フレーム")

    frame: Annotated[str, Column("フレーム名", "Its name")]
    foundation: Annotated[str, Column("基礎名", "In `foundations`: the slab of its block, which is its lowest member")]
    direction: Annotated[Direction, Column("方向", "In which it is shaken", words=DIRECTION_WORDS)]
    alone: Annotated[
        bool, Column("一方向のみ", "Whether this direction governs the block, so that it needs no other (R6 V 5.6)")
    ] = False
    method_l1: Annotated[
        Approach | None, Column("解析手法（レベル1）", "If blank, the seismic coefficient", words=APPROACH_WORDS)
    ] = None
    method_l2: Annotated[
        Approach | None,
        Column("解析手法（レベル2）", "If blank, response displacement; under H24, capacity", words=APPROACH_WORDS),
    ] = None
    start_ground_el_m: Annotated[
        Elevation | None, Column("始端側地盤高", "At the lower offsets, if below the register's ground", "T.P. m")
    ] = None
    end_ground_el_m: Annotated[Elevation | None, Column("終端側地盤高", "And at the higher ones", "T.P. m")] = None
    groundwater_el_m: Groundwater = None
    backfill_friction_deg: Friction = None
    backfill_kn_m3: UnitWeight = None
    surcharge_kn_m2: Surcharge = None
    drift_limit: Annotated[
        float | None, Field(ge=0.0002, le=0.05), Column("層間変形角の制限値", "R6: 0.01 for 1/100", "rad")
    ] = None
    curvature_limit: Annotated[
        Ductility | None, Column("曲率塑性率の制限値", "R6, performance 3: of members that carry machinery")
    ] = None
    foundation_limit: Annotated[Ductility | None, Column("基礎の塑性率の制限値", "R6: of the whole foundation")] = None
    residual_limit_mm: Annotated[
        Allowance | None, Column("許容残留変位", "H24, performance 2: of the top against the slab", "mm")
    ] = None
    sway_limit_mm: Annotated[
        float | None, Field(ge=0.5, le=15), Column("基礎の許容変位", "At level 1, if the body allows under 15", "mm")
    ] = None

    @model_validator(mode="after")
    def _suits_the_levels(self) -> Self:
        if self.method_l1 == Approach.CAPACITY:
            raise Misfit(self, "method_l1", "that method is for level 2", "この手法はレベル2に用います")
        if self.method_l2 == Approach.SEISMIC_COEFFICIENT:
            raise Misfit(self, "method_l2", "that method is for level 1", "この手法はレベル1に用います")
        return self


class OfFrame(OfStructure):
    frame: Annotated[str, Column("フレーム名", "In `frames`")]


class MemberRow(OfFrame):
    table_names = ("frame_members", "フレーム部材")

    member: Annotated[str, Column("部材名", "Its name")]
    from_m: Annotated[Offset, Column("始点の位置", "Of its axis. It is joined to whatever it touches", "m")]
    from_el_m: Annotated[Elevation, Column("始点の標高", "Of its axis", "T.P. m")]
    to_m: Annotated[Offset, Column("終点の位置", "The same, for a wall or column", "m")]
    to_el_m: Annotated[
        Elevation, Column("終点の標高", "The same, for a floor or beam. If both differ it is a shear panel", "T.P. m")
    ]
    section: Annotated[
        str, Column("断面名", "In `rc_sections`, with its front up or toward the higher offsets. Of a panel, in plan")
    ]
    width_m: Annotated[
        Width, Column("奥行き", "Out of the plane: the block's for a wall or floor; else of all such together", "m")
    ]


class LoadRow(OfFrame):
    table_names = ("frame_loads", "フレーム荷重")

    load: Annotated[str, Column("荷重名", "A machine, the house, or whatever else is no member")]
    member: Annotated[str, Column("部材名", "The floor that bears it; for the slab, the foundation's name")]
    at_m: Annotated[Offset, Column("位置", "Of its middle", "m")]
    length_m: Annotated[Extent, Column("載荷長", "Of its seat, in the plane", "m")]
    weight_kn: Annotated[Weight, Column("重量", "In the whole block", "kN")]
    centre_el_m: Annotated[Elevation, Column("重心高", "Level of its centre of gravity", "T.P. m")]
    machinery: Annotated[bool, Column("主要機械設備", "Whether it is a pump, its engine or its gears")]


class TankRow(OfFrame):
    table_names = ("frame_water", "フレーム内水")

    member: Annotated[str, Column("部材名", "The floor that it stands on; for the slab, the foundation's name")]
    from_m: Annotated[Offset, Column("始点の位置", "At a wall, or at an open end", "m")]
    to_m: Annotated[Offset, Column("終点の位置", "The walls between divide it", "m")]
    width_m: Annotated[Width, Column("奥行き", "Of the water, out of the plane", "m")]
    water_el_m: Annotated[Elevation, Column("内水位", "Its usual level", "T.P. m")]


class CouplingRow(OfFrame):
    table_names = ("pump_couplings", "軸継手")

    coupling: Annotated[str, Column("軸継手名", "Its name")]
    pump: Annotated[str, Column("ポンプ側の荷重名", "In `frame_loads`: the machine on one side")]
    driver: Annotated[str, Column("原動機側の荷重名", "And on the other")]
    at_m: Annotated[Offset, Column("位置", "Of the coupling", "m")]
    el_m: Annotated[Elevation, Column("標高", "Of the coupling", "T.P. m")]
    offset_limit_mm: Annotated[
        float | None, Field(ge=0.01, le=100), Column("芯ずれの制限値", "For the performance that is required", "mm")
    ] = None
    face_limit_mm_m: Annotated[
        float | None, Field(ge=0.01, le=100), Column("面振れの制限値", "Likewise, over the diameter", "mm/m")
    ] = None


class DisplacementPoint(OfStructure):
    table_names = ("ground_displacements", "地盤変位")

    motion: Annotated[Motion, Column("地震動", "Whose displacement you give in place of ours", words=MOTION_WORDS)]
    el_m: Annotated[Elevation, Column("標高", "From the ground down to the slab, or to the tips of piles", "T.P. m")]
    displacement_mm: Annotated[float, Field(ge=-3000, le=3000), Column("水平変位", "At one moment", "mm")]
    shear_kn_m2: Annotated[float, Field(ge=0, le=1000), Column("せん断応力", "In the ground, at that moment", "kN/m2")]
