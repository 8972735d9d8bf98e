"""Floodwalls: concrete walls and sheet piles. Offsets run toward the river."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from kasen_geo.guideline.h24.floodwalls import ROLLED, Rolled, uncorroded
from kasen_geo.messages import Text
from kasen_geo.schema import Column, Elevation
from kasen_geo.structures.members.base import Allowance, Misfit, Size, forbid, found, require
from kasen_geo.structures.members.foundations import Base, Foundation, strip_of
from kasen_geo.structures.members.rc_sections import Section
from kasen_geo.structures.members.soil import Friction, Groundwater, Surcharge, UnitWeight
from kasen_geo.structures.register import OfStructure, Structure

SAME_CREST_M = 0.05
LONGEST_PILE_M = 60.0
LowWater = Annotated[
    Elevation | None, Column("低水位", "Of the river, as it resists; if blank, the river's ground", "T.P. m")
]


class WallKind(StrEnum):
    GRAVITY = "gravity"
    CANTILEVER = "cantilever"


_KIND_WORDS = {
    "重力式": WallKind.GRAVITY,
    **dict.fromkeys(("片持ち梁式", "逆T式", "L型"), WallKind.CANTILEVER),
}


class WallRow(OfStructure):
    table_names = ("walls", "擁壁")

    wall: Annotated[str, Column("擁壁名", "Its name")]
    kind: Annotated[WallKind, Column("擁壁形式", "Of plain concrete, or reinforced", words=_KIND_WORDS)]
    foundation: Annotated[
        str, Column("基礎名", "In `foundations`: one block, whose `across_m` is the width of the base")
    ]
    toe_m: Annotated[
        float, Field(ge=0, le=30), Column("つま先版長", "From the river's edge of the slab to the stem", "m")
    ]
    concrete_n_mm2: Annotated[
        float | None, Field(ge=12, le=40), Column("設計基準強度", "Of a gravity wall", "N/mm2")
    ] = None
    joint_allowance_mm: Annotated[
        Allowance | None, Column("目地の許容変位", "How far a block can pass the next before their joint leaks", "mm")
    ] = None
    low_water_el_m: LowWater = None
    groundwater_el_m: Groundwater = None
    backfill_friction_deg: Friction = None
    backfill_kn_m3: UnitWeight = None
    surcharge_kn_m2: Surcharge = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.kind == WallKind.GRAVITY:
            require(self, Text("for a gravity wall", "重力式で"), "concrete_n_mm2")
        else:
            forbid(self, Text("for a cantilever wall", "片持ち梁式で"), "concrete_n_mm2")
        return self


class LiftRow(OfStructure):
    table_names = ("wall_segments", "擁壁区間")

    wall: Annotated[str, Column("擁壁名", "In `walls`")]
    bottom_el_m: Annotated[Elevation, Column("下端高", "The top of the slab, or of the segment below", "T.P. m")]
    top_el_m: Annotated[Elevation, Column("上端高", "The highest is the crest", "T.P. m")]
    foot_m: Annotated[Size, Column("下端厚", "Its thickness at its foot", "m")]
    head_m: Annotated[Size | None, Column("上端厚", "And at its top, if that is less", "m")] = None
    set_back_m: Annotated[
        float | None,
        Field(ge=0, le=30),
        Column("前面の後退量", "Of its river face, from foot to top; else upright", "m"),
    ] = None
    section: Annotated[
        str | None,
        Column("断面名", "In `rc_sections`, for a cantilever: a strip at its foot, with its front to the river"),
    ] = None


class Lift(NamedTuple):
    """A segment of a stem."""

    row: LiftRow
    name: str
    fronts_m: tuple[float, float]  # at its foot and its top, from the middle of the slab
    backs_m: tuple[float, float]
    section: Section | None

    @property
    def levels_m(self) -> tuple[float, float]:
        return self.row.bottom_el_m, self.row.top_el_m


@dataclass(frozen=True)
class Wall:
    row: WallRow
    base: Base
    lifts: tuple[Lift, ...]

    @property
    def top_el_m(self) -> float:
        return self.lifts[-1].row.top_el_m


def wall_of(
    row: WallRow, rows: Sequence[LiftRow], concrete: Mapping[str, Section], bases: Mapping[str, Base], of: Structure
) -> Wall:
    base = found(row, "foundation", bases, Foundation)
    if not rows:
        raise Misfit(row, "wall", "it has no row in wall_segments", "擁壁区間に行がありません")
    level_m, front_m, back_m = base.row.top_el_m, base.row.across_m / 2 - row.toe_m, -base.row.across_m / 2
    lifts: list[Lift] = []
    for number, one in enumerate(sorted(rows, key=lambda one: one.bottom_el_m), 1):
        if abs(one.bottom_el_m - level_m) > 1e-3:
            raise Misfit(
                one, "bottom_el_m", f"what lies below ends at {level_m:g} m", f"下の部材の上端は{level_m:g} mです"
            )
        if one.top_el_m - level_m < 0.1:
            raise Misfit(one, "top_el_m", "it is not above the foot", "下端高より高くしてください")
        head_m, set_back_m = one.head_m or one.foot_m, one.set_back_m or 0.0
        if front_m - one.foot_m < back_m - 1e-3:
            raise Misfit(one, "foot_m", "it overhangs what it stands on", "下の部材からはみ出しています")
        if head_m + set_back_m > one.foot_m + 1e-3:
            raise Misfit(one, "head_m", "the top overhangs the foot", "上端が下端からはみ出しています")
        if row.kind == WallKind.GRAVITY:
            forbid(one, Text("for a gravity wall", "重力式で"), "section")
        fronts_m = front_m, front_m - set_back_m
        backs_m = front_m - one.foot_m, fronts_m[1] - head_m
        lifts.append(
            Lift(one, f"{row.wall}/{number}", fronts_m, backs_m, strip_of(one, "section", one.foot_m, concrete))
        )
        level_m, front_m, back_m = one.top_el_m, fronts_m[1], backs_m[1]
    if of.crest_el_m is not None and abs(level_m - of.crest_el_m) > SAME_CREST_M:
        en, ja = f"the register has the crest at {of.crest_el_m:g} m", f"台帳の天端高は{of.crest_el_m:g} mです"
        raise Misfit(lifts[-1].row, "top_el_m", en, ja)
    lowest_m = min((one for one in (of.ground_el_m, of.river_ground_el_m) if one is not None), default=None)
    if not base.pile and lowest_m is not None and base.underside_el_m > lowest_m + 1e-3:
        raise Misfit(base.row, "top_el_m", "the footing hangs above the ground", "底版が地盤より上にあります")
    return Wall(row, base, tuple(lifts))


class PileGrade(StrEnum):
    SY295 = "SY295"
    SY390 = "SY390"


class Liquefying(StrEnum):
    """How liquefaction acts on a sheet pile: paragraph (3) or (4) of H24 III 4.5.3."""

    PRESSURE = "pressure"
    DISPLACEMENT = "displacement"


RolledName = StrEnum("RolledName", {name: name for name in ROLLED})  # type: ignore[misc]
_NAME_WORDS = {
    spelt: name
    for name in RolledName
    for plain in (
        name.value,
        name.replace("IV", "4").replace("VI", "6").replace("V", "5").replace("III", "3").replace("II", "2"),
    )
    for spelt in (plain, f"{plain}型", f"SP-{plain}", f"FSP-{plain}")
}
_GRADE_WORDS = {spelt: grade for grade in PileGrade for spelt in (grade.value, f"SYW{grade[2:]}")}
_METHOD_WORDS = {"土水圧": Liquefying.PRESSURE, "地盤変位": Liquefying.DISPLACEMENT}
_OWN_SECTION = ("thickness_mm", "area_cm2_m", "inertia_cm4_m", "modulus_cm3_m")
Efficiency = Annotated[float, Field(ge=0.2, le=1)]


class SheetPile(OfStructure):
    table_names = ("sheet_piles", "矢板")

    sheet_pile: Annotated[str, Column("矢板名", "Its name. Its top is the register's crest")]
    tip_el_m: Annotated[Elevation, Column("矢板先端高", "Level of its tip", "T.P. m")]
    standard: Annotated[
        RolledName | None, Column("型式", "A standard section; or give the next four", words=_NAME_WORDS)
    ] = None
    thickness_mm: Annotated[float | None, Field(ge=4, le=40), Column("板厚", "When new", "mm")] = None
    area_cm2_m: Annotated[float | None, Field(ge=40, le=2000), Column("断面積", "When new", "cm2/m")] = None
    inertia_cm4_m: Annotated[
        float | None, Field(ge=300, le=5_000_000), Column("断面二次モーメント", "When new", "cm4/m")
    ] = None
    modulus_cm3_m: Annotated[float | None, Field(ge=80, le=60_000), Column("断面係数", "When new", "cm3/m")] = None
    grade: Annotated[PileGrade, Column("材質", "SYW counts as SY", words=_GRADE_WORDS)]
    allowable_n_mm2: Annotated[
        float | None,
        Field(ge=50, le=260),
        Column("許容応力度", "Before the seismic increase, in place of ours", "N/mm2"),
    ] = None
    corrosion_mm: Annotated[float, Field(ge=0, le=15), Column("腐食代", "Of both faces together", "mm")]
    inertia_efficiency: Annotated[
        Efficiency | None, Column("継手効率（I）", "Of the joints, on the stiffness. A hat needs none")
    ] = None
    modulus_efficiency: Annotated[Efficiency | None, Column("継手効率（Z）", "And on the section modulus")] = None
    coping_kn_m: Annotated[
        float, Field(ge=0, le=300), Column("笠コンクリート重量", "0 for none. It is taken at the crest", "kN/m")
    ]
    method: Annotated[
        Liquefying | None,
        Column("液状化の考慮方法", "How liquefaction acts; if blank, `pressure`", words=_METHOD_WORDS),
    ] = None
    low_water_el_m: LowWater = None
    groundwater_el_m: Groundwater = None
    backfill_friction_deg: Friction = None
    surcharge_kn_m2: Surcharge = None

    @property
    def rolled(self) -> Rolled:
        return ROLLED[self.standard] if self.standard else Rolled(*(getattr(self, name) for name in _OWN_SECTION))

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.standard:
            forbid(self, Text("for a standard section", "型式を記入した場合"), *_OWN_SECTION)
        else:
            require(self, Text("with no standard section", "型式が空欄の場合"), *_OWN_SECTION)
        if uncorroded(self.rolled, self.corrosion_mm) < 0.1:
            raise Misfit(self, "corrosion_mm", "it leaves no steel", "板厚が残りません")
        if 1.5 * (self.allowable_n_mm2 or 0.0) > float(self.grade[2:]):
            raise Misfit(self, "allowable_n_mm2", "1.5 times it exceeds the yield", "1.5倍すると降伏点を超えます")
        return self


def require_driven(row: SheetPile, of: Structure) -> None:
    levels_m = [one for one in (of.crest_el_m, of.ground_el_m, of.river_ground_el_m) if one is not None]
    if any(not 0.5 <= level_m - row.tip_el_m <= LONGEST_PILE_M for level_m in levels_m):
        en, ja = "it must be from 0.5 to 60 m below the crest and the ground", "天端と地盤より0.5～60 m下にしてください"
        raise Misfit(row, "tip_el_m", en, ja)
