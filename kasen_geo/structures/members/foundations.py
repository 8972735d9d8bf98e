"""Slabs, on the ground or on piles."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from kasen_geo.arrays import Floats
from kasen_geo.guideline.concrete import UNIT_WEIGHT_KN_M3
from kasen_geo.guideline.foundation import PileMethod
from kasen_geo.guideline.terms import Direction
from kasen_geo.messages import Text
from kasen_geo.schema import Column, Elevation
from kasen_geo.structures.members.base import Extent, Misfit, Size, forbid, found, require
from kasen_geo.structures.members.rc_sections import Form, RcSection, Section
from kasen_geo.structures.members.steel_sections import Profile, SteelSection
from kasen_geo.structures.register import OfStructure


class Footing(StrEnum):
    SPREAD = "spread"
    END_BEARING_PILES = "end_bearing_piles"
    FRICTION_PILES = "friction_piles"


_KIND_WORDS = dict(zip(("直接基礎", "支持杭", "摩擦杭"), Footing, strict=True))
_METHOD_WORDS = {"打込み杭": PileMethod.DRIVEN, "場所打ち杭": PileMethod.CAST_IN_PLACE}
_OF_PILES = ("pile_section", "pile_method", "pile_length_m", "piles_along", "piles_across")
Rows = Annotated[int, Field(ge=1, le=60)]


class Foundation(OfStructure):
    table_names = ("foundations", "基礎")

    foundation: Annotated[str, Column("基礎名", "Its name")]
    kind: Annotated[Footing, Column("基礎形式", "What carries the slab", words=_KIND_WORDS)]
    top_el_m: Annotated[Elevation, Column("床版天端高", "Level of the top of the slab", "T.P. m")]
    thickness_m: Annotated[float, Field(ge=0.2, le=10), Column("床版厚", "Of the slab", "m")]
    along_m: Annotated[Extent, Column("水流方向長", "Its length along the flow", "m")]
    across_m: Annotated[Extent, Column("水流直角方向長", "And across it", "m")]
    section_along: Annotated[
        str | None, Column("水流方向断面", "In `rc_sections`: a strip with the bars that run along the flow")
    ] = None
    section_across: Annotated[str | None, Column("水流直角方向断面", "With those that run across it")] = None
    continuous: Annotated[bool, Column("連続床版", "Whether it joins the piers into a box or a U")] = False
    friction_deg: Annotated[
        float | None, Field(ge=0, le=50), Column("支持地盤の内部摩擦角", "Under a spread footing, if tested", "degrees")
    ] = None
    cohesion_kn_m2: Annotated[float | None, Field(ge=0, le=5000), Column("支持地盤の粘着力", "With that", "kN/m2")] = (
        None
    )
    pile_section: Annotated[
        str | None, Column("杭断面", "A circle in `rc_sections`, or a pipe in `steel_sections`")
    ] = None
    pile_method: Annotated[PileMethod | None, Column("杭工法", "Sets the axial spring", words=_METHOD_WORDS)] = None
    pile_length_m: Annotated[float | None, Field(ge=2, le=90), Column("杭長", "Below the slab", "m")] = None
    piles_along: Annotated[Rows | None, Column("水流方向の杭列数", "Piles in a line along the flow")] = None
    piles_across: Annotated[Rows | None, Column("水流直角方向の杭列数", "And across it. The grid is centred")] = None
    spacing_along_m: Annotated[Size | None, Column("水流方向の杭間隔", "Between their centres", "m")] = None
    spacing_across_m: Annotated[Size | None, Column("水流直角方向の杭間隔", "Between their centres", "m")] = None
    tip_kn_m2: Annotated[
        float | None, Field(ge=0, le=20_000), Column("杭先端の極限支持力度", "Ultimate, on the whole tip", "kN/m2")
    ] = None
    skin_kn_m2: Annotated[
        float | None, Field(ge=0, le=300), Column("最大周面摩擦力度", "Ultimate, as a mean over the shaft", "kN/m2")
    ] = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.kind == Footing.SPREAD:
            forbid(self, Text("for a spread footing", "直接基礎で"), *_OF_PILES)
        else:
            require(self, Text("for piles", "杭基礎で"), *_OF_PILES)
            forbid(self, Text("for piles", "杭基礎で"), "friction_deg", "cohesion_kn_m2")
        for count, spacing in ((self.piles_along, "spacing_along_m"), (self.piles_across, "spacing_across_m")):
            if count and count > 1:
                require(self, Text("for several rows", "杭が複数列の場合"), spacing)
        if (self.friction_deg, self.cohesion_kn_m2) != (None, None):
            require(self, Text("with the other strength", "強度定数を与える場合"), "friction_deg", "cohesion_kn_m2")
        return self


class Grid(NamedTuple):
    """Piles, as seen in one direction."""

    rows: int
    spacing_m: float

    @property
    def offsets_m(self) -> Floats:
        return (np.arange(self.rows) - (self.rows - 1) / 2) * self.spacing_m


@dataclass(frozen=True)
class Base:
    row: Foundation
    strips: tuple[Section | None, ...]  # of the slab, along the flow and across it
    pile: Section | SteelSection | None

    @property
    def name(self) -> str:
        return self.row.foundation

    @property
    def underside_el_m(self) -> float:
        return self.row.top_el_m - self.row.thickness_m

    @property
    def weight_kn(self) -> float:
        """Of the slab."""
        return UNIT_WEIGHT_KN_M3 * self.row.along_m * self.row.across_m * self.row.thickness_m

    @property
    def pile_diameter_m(self) -> float:
        assert self.pile
        return self.pile.outline.depth_m if isinstance(self.pile, Section) else self.pile.depth_mm / 1000

    def length_m(self, direction: Direction) -> float:
        return self.row.along_m if direction == Direction.ALONG_FLOW else self.row.across_m

    def strip(self, direction: Direction) -> Section | None:
        return self.strips[direction == Direction.ACROSS_FLOW]

    def grid(self, direction: Direction) -> Grid:
        row = self.row
        if direction == Direction.ALONG_FLOW:
            return Grid(row.piles_along or 0, row.spacing_along_m or 0.0)
        return Grid(row.piles_across or 0, row.spacing_across_m or 0.0)

    def edge_distance_m(self, direction: Direction) -> float:
        """From the centre of the outer piles."""
        return self.length_m(direction) / 2 - float(self.grid(direction).offsets_m[-1])


def base_of(row: Foundation, concrete: Mapping[str, Section], steel: Mapping[str, SteelSection]) -> Base:
    strips = tuple(strip_of(row, column, row.thickness_m, concrete) for column in ("section_along", "section_across"))
    if row.pile_section is None:
        return Base(row, strips, None)
    pile = steel.get(row.pile_section) or found(row, "pile_section", concrete, RcSection)
    if not (pile.outline.is_circle if isinstance(pile, Section) else pile.shape == Profile.PIPE):
        raise Misfit(row, "pile_section", "a pile is a circle or a pipe", "杭は円形または鋼管にしてください")
    base = Base(row, strips, pile)
    for direction, column in zip(Direction, ("spacing_along_m", "spacing_across_m"), strict=True):
        if base.grid(direction).rows > 1 and base.grid(direction).spacing_m < base.pile_diameter_m:
            raise Misfit(row, column, "the piles overlap", "杭が重なります")
        if base.edge_distance_m(direction) < base.pile_diameter_m / 2:
            raise Misfit(row, column, "piles lie outside the slab", "杭が床版の外にあります")
    return base


def strip_of(row: OfStructure, column: str, thickness_m: float, concrete: Mapping[str, Section]) -> Section | None:
    if getattr(row, column) is None:
        return None
    strip = found(row, column, concrete, RcSection)
    if strip.row.shape != Form.RECTANGLE or strip.row.void_depth_m or abs(strip.row.depth_m - thickness_m) > 1e-3:
        en, ja = (
            f"it must be a solid rectangle as deep as the member, {thickness_m:g} m",
            f"高さ{thickness_m:g} mの中実矩形にしてください",
        )
        raise Misfit(row, column, en, ja)
    return strip
