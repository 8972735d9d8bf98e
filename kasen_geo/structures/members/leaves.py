"""The leaves of gates: a skin plate on level girders."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from kasen_geo.messages import Text
from kasen_geo.schema import Column, Elevation
from kasen_geo.structures.members.base import Allowance, Misfit, Size, Weight, found, require
from kasen_geo.structures.members.steel_sections import Profile, SteelSection
from kasen_geo.structures.register import OfStructure

_WEIGHT_KN_M2 = (0.2, 60.0)  # of a leaf; beyond these its weight is in another unit
Clearance = Annotated[float, Field(ge=0.5, le=500)]


class Position(StrEnum):
    CLOSED = "closed"
    RAISED = "raised"


POSITION_LABELS = {
    Position.CLOSED: Text("gate closed", "ゲート全閉"),
    Position.RAISED: Text("gate raised", "ゲート全開"),
}


class GateLeaf(OfStructure):
    table_names = ("gate_leaves", "扉体")

    gate: Annotated[str, Column("ゲート名", "Its name")]
    span_m: Annotated[float, Field(ge=0.4, le=80), Column("支間", "Between its rollers or slides", "m")]
    height_m: Annotated[float, Field(ge=0.4, le=30), Column("扉高", "Of the leaf", "m")]
    weight_kn: Annotated[Weight, Column("扉体重量", "Of one leaf", "kN")]
    sill_el_m: Annotated[Elevation, Column("敷高", "Level of the sill", "T.P. m")]
    position: Annotated[
        Position | None,
        Column(
            "ゲート状態", "In the earthquake; blank for both", words={"全閉": Position.CLOSED, "全開": Position.RAISED}
        ),
    ] = None
    inner_level_m: Annotated[
        Elevation | None, Column("内水位", "Behind the closed gate; the sill if it is dry there", "T.P. m")
    ] = None
    raised_el_m: Annotated[Elevation | None, Column("全開時の扉体下端高", "Its foot when raised", "T.P. m")] = None
    skin_mm: Annotated[float | None, Field(ge=3, le=40), Column("スキンプレート厚", "Before corrosion", "mm")] = None
    stiffener_spacing_m: Annotated[
        Size | None, Column("補助桁間隔", "Of the upright stiffeners, which also brace the girders", "m")
    ] = None
    stiffener_section: Annotated[str | None, Column("補助桁断面", "In `steel_sections`")] = None
    side_clearance_mm: Annotated[
        Clearance | None, Column("径間方向の余裕", "Its free play across the flow, both sides together", "mm")
    ] = None
    slot_clearance_mm: Annotated[
        Clearance | None, Column("水流方向の余裕", "Its free play along the flow, in the guides", "mm")
    ] = None
    roller_spacing_m: Annotated[
        Size | None, Column("ローラ間隔", "From the top roller to the bottom one; if blank, its height", "m")
    ] = None
    residual_operable_mm: Annotated[
        Allowance | None, Column("開閉可能な残留変位", "The bend in a girder with which it still moves", "mm")
    ] = None
    residual_repairable_mm: Annotated[
        Allowance | None, Column("修復可能な残留変位", "The bend that can still be repaired", "mm")
    ] = None
    stop_logs: Annotated[bool, Column("角落し", "Whether stop logs can surely stand in for it")] = False
    replaceable: Annotated[bool, Column("交換容易", "Whether it is small and easily replaced")] = False
    on_culvert: Annotated[bool, Column("門柱なし", "Whether it is a flap on a culvert, which no pier carries")] = False

    @property
    def positions(self) -> tuple[Position, ...]:
        return (self.position,) if self.position else tuple(Position)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.on_culvert and self.position != Position.CLOSED:
            raise Misfit(
                self, "position", "a gate with no columns must be closed", "門柱のないゲートは全閉にしてください"
            )
        if Position.CLOSED in self.positions:
            require(self, Text("unless it is always raised", "常時全開でない場合"), "inner_level_m")
        if Position.RAISED in self.positions:
            require(self, Text("unless it is always closed", "常時全閉でない場合"), "raised_el_m")
        if self.stiffener_section or self.stiffener_spacing_m:
            require(self, Text("with stiffeners", "補助桁がある場合"), "stiffener_spacing_m", "stiffener_section")
        if self.raised_el_m is not None and self.raised_el_m <= self.sill_el_m:
            raise Misfit(self, "raised_el_m", "it is not above the sill", "敷高以下です")
        if self.inner_level_m is not None and abs(self.inner_level_m - self.sill_el_m) > 30:
            raise Misfit(self, "inner_level_m", "it is over 30 m from the sill", "敷高との差が30 mを超えます")
        for column, most_m in (("stiffener_spacing_m", self.span_m), ("roller_spacing_m", self.height_m)):
            if (getattr(self, column) or 0.0) > most_m:
                raise Misfit(self, column, "it is larger than the leaf", "扉体の寸法を超えています")
        if not _WEIGHT_KN_M2[0] <= (unit := self.weight_kn / (self.span_m * self.height_m)) <= _WEIGHT_KN_M2[1]:
            en, ja = f"{unit:.3g} kN/m2 of leaf is implausible", f"扉体面積あたり{unit:.3g} kN/m2は不自然です"
            raise Misfit(self, "weight_kn", en, ja)
        return self


class GirderRow(OfStructure):
    table_names = ("girders", "主桁")

    gate: Annotated[str, Column("ゲート名", "In `gate_leaves`")]
    height_m: Annotated[float, Field(ge=0, le=30), Column("主桁位置", "Above the foot of the leaf", "m")]
    section: Annotated[str, Column("断面名", "In `steel_sections`")]


@dataclass(frozen=True)
class Leaf:
    row: GateLeaf
    girders: tuple[tuple[float, SteelSection], ...]  # by height
    stiffener: SteelSection | None


def leaf_of(row: GateLeaf, girders: Sequence[GirderRow], steel: Mapping[str, SteelSection]) -> Leaf:
    def section(owner: OfStructure, column: str) -> SteelSection:
        if (one := found(owner, column, steel, SteelSection)).shape == Profile.PIPE:
            raise Misfit(owner, column, "it must be an H or a channel", "H形鋼または溝形鋼にしてください")
        return one

    rising = sorted(girders, key=lambda girder: girder.height_m)
    if rising and rising[-1].height_m > row.height_m:
        raise Misfit(rising[-1], "height_m", "it is above the leaf", "扉高を超えています")
    for lower, upper in pairwise(rising):
        if upper.height_m - lower.height_m < 0.05:
            raise Misfit(upper, "height_m", "there is another girder here", "同じ位置に別の主桁があります")
    placed = tuple((girder.height_m, section(girder, "section")) for girder in rising)
    if row.skin_mm and any(2 * one.corrosion_mm >= row.skin_mm for _, one in placed):
        raise Misfit(row, "skin_mm", "the girders' corrosion leaves none of it", "主桁の腐食代を引くと残りません")
    return Leaf(row, placed, section(row, "stiffener_section") if row.stiffener_section else None)
