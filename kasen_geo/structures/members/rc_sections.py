"""Sections of reinforced concrete. The depth runs from the back to the front, and the width from left to right."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import ceil, pi, sqrt
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from kasen_geo.arrays import Floats
from kasen_geo.guideline.concrete import BAR_AREAS_MM2
from kasen_geo.mechanics.outline import Outline
from kasen_geo.messages import Text
from kasen_geo.schema import Column
from kasen_geo.structures.members.base import Misfit, Size, belonging, by_name, forbid, require
from kasen_geo.structures.register import OfStructure

THINNEST_WALL_M = 0.05
MOST_STEEL = 0.08  # of the concrete


class Form(StrEnum):
    RECTANGLE = "rectangle"
    CIRCLE = "circle"
    OVAL = "oval"


class BarGrade(StrEnum):
    SR235 = "SR235"
    SD295 = "SD295"
    SD345 = "SD345"
    SD390 = "SD390"
    SD490 = "SD490"

    @property
    def yield_strength(self) -> float:
        return float(self[2:])


class Place(StrEnum):
    FRONT = "front"
    BACK = "back"
    FACES = "faces"
    LEFT = "left"
    RIGHT = "right"
    SIDES = "sides"
    AROUND = "around"


BarSize = StrEnum("BarSize", {name: name for name in BAR_AREAS_MM2})  # type: ignore[misc]
_SIZE_WORDS = {f"φ{size[1:]}": size for size in BarSize if size.startswith("R")}
_FORM_WORDS = {"矩形": Form.RECTANGLE, "円形": Form.CIRCLE, "小判形": Form.OVAL, "長方形": Form.RECTANGLE}
_GRADE_WORDS = {
    **{grade.value: grade for grade in BarGrade},
    **dict.fromkeys(("SD295A", "SD295B", "SD30"), BarGrade.SD295),
    "SD35": BarGrade.SD345,
    "SR24": BarGrade.SR235,
}
_PLACE_WORDS = {
    **dict(zip(("前面", "背面", "前背面", "左側面", "右側面", "両側面", "全周"), Place, strict=True)),
    **dict.fromkeys(("top", "上面"), Place.FRONT),
    **dict.fromkeys(("bottom", "下面"), Place.BACK),
    "上下面": Place.FACES,
}
Legs = Annotated[float, Field(gt=0, le=200)]


class RcSection(OfStructure):
    table_names = ("rc_sections", "RC断面")

    section: Annotated[str, Column("断面名", "Its name")]
    shape: Annotated[Form, Column("断面形状", "An oval has half circles for its shorter sides", words=_FORM_WORDS)]
    depth_m: Annotated[
        Size, Column("断面高", "Of a column, along the flow; of a beam, slab or culvert, upright; a diameter", "m")
    ]
    width_m: Annotated[
        Size | None, Column("断面幅", "At right angles to that; of a slab, the strip that holds its bars", "m")
    ] = None
    void_depth_m: Annotated[Size | None, Column("内空高", "Of a hollow section", "m")] = None
    void_width_m: Annotated[Size | None, Column("内空幅", "Of all its cells together", "m")] = None
    top_wall_m: Annotated[Size | None, Column("頂版厚", "Of a culvert, if it differs from the bottom's", "m")] = None
    concrete_n_mm2: Annotated[float, Field(ge=12, le=40), Column("設計基準強度", "Of the concrete", "N/mm2")]
    bar_grade: Annotated[BarGrade, Column("鉄筋材質", "Of bars and hoops", words=_GRADE_WORDS)]
    hoop: Annotated[BarSize | None, Column("帯鉄筋径", "Hoops or stirrups; blank for none", words=_SIZE_WORDS)] = None
    hoop_spacing_mm: Annotated[float | None, Field(ge=40, le=1500), Column("帯鉄筋間隔", "Along the member", "mm")] = (
        None
    )
    depth_legs: Annotated[Legs | None, Column("断面高方向の帯鉄筋本数", "Legs that run along the depth")] = None
    width_legs: Annotated[Legs | None, Column("断面幅方向の帯鉄筋本数", "Along the width; a column needs them")] = None
    hoop_length_m: Annotated[
        Size | None, Column("横拘束筋有効長", "The longest hoop between ties; if blank, the longer side", "m")
    ] = None
    allowable_shear_n_mm2: Annotated[
        float | None,
        Field(gt=0, le=1),
        Column("許容せん断応力度", "Of the concrete alone, before the seismic increase, in place of ours", "N/mm2"),
    ] = None

    @property
    def outline(self) -> Outline:
        void_m = self.void_depth_m or 0.0
        level_m = 0.0 if self.top_wall_m is None else (self.depth_m - void_m) / 2 - self.top_wall_m
        width_m, rounded = self.width_m or self.depth_m, self.shape != Form.RECTANGLE
        return Outline(self.depth_m, width_m, rounded, void_m, self.void_width_m or void_m, level_m)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.shape != Form.CIRCLE:
            require(self, Text("unless it is a circle", "円形以外で"), "width_m")
        elif self.width_m not in (None, self.depth_m) or self.void_width_m not in (None, self.void_depth_m):
            forbid(self, Text("for a circle", "円形で"), "width_m", "void_width_m")
        if self.void_depth_m is None:
            forbid(self, Text("for a solid section", "中実断面で"), "void_width_m", "top_wall_m")
        elif self.shape != Form.CIRCLE:
            require(self, Text("for a hollow section", "中空断面で"), "void_width_m")
        if self.hoop:
            require(self, Text("with hoops", "帯鉄筋がある場合"), "hoop_spacing_mm", "depth_legs")
        else:
            forbid(self, Text("with no hoops", "帯鉄筋がない場合"), "hoop_spacing_mm", "depth_legs", "width_legs")
        outline = self.outline
        walls_m = {
            "void_depth_m": (outline.depth_m - outline.void_depth_m) / 2 - abs(outline.void_level_m),
            "void_width_m": (outline.width_m - outline.void_width_m) / 2,
        }
        for column, wall_m in walls_m.items():
            if wall_m < THINNEST_WALL_M - 1e-9:
                raise Misfit(self, column, f"it leaves a wall of {wall_m:.3f} m", f"壁厚が{wall_m:.3f} mになります")
        return self


class Placed(NamedTuple):
    levels_m: Floats
    offsets_m: Floats
    areas_m2: Floats


class BarLayer(OfStructure):
    table_names = ("bars", "配筋")

    section: Annotated[str, Column("断面名", "In `rc_sections`")]
    place: Annotated[Place, Column("位置", "The face or faces; `front` is also the top", words=_PLACE_WORDS)]
    size: Annotated[BarSize, Column("鉄筋径", "`R` is a round bar", words=_SIZE_WORDS)]
    count: Annotated[
        float, Field(gt=0, le=1000), Column("本数", "On each face. The corners belong to the front and back")
    ]
    cover_mm: Annotated[float, Field(ge=25, le=5000), Column("芯かぶり", "To the centre of the bars", "mm")]

    def placed(self, outline: Outline) -> Placed:
        """Evenly. A fraction of a bar, as in a strip of slab, is shared among the others."""
        area_m2, cover_m, count = BAR_AREAS_MM2[self.size] / 1e6, self.cover_mm / 1000, ceil(self.count)
        diameter_m = sqrt(4 * area_m2 / pi)
        sideways = self.place in (Place.LEFT, Place.RIGHT, Place.SIDES)
        seen = outline.turned() if sideways else outline
        if cover_m >= (min(seen[:2]) if self.place == Place.AROUND else seen.depth_m) / 2:
            raise Misfit(self, "cover_mm", "it reaches the middle of the section", "断面の中心を越えています")
        if self.place == Place.AROUND:
            levels_m, offsets_m, spacing_m = outline.around(cover_m, count)
        else:
            half_m, spacing_m = max(seen.width_m / 2 - cover_m, seen.width_m / 4), seen.width_m / count
            if 0 < seen.radius_m < seen.width_m / 2:
                half_m = seen.width_m / 2 - seen.radius_m
            row_m = np.linspace(-half_m, half_m, count + 2)[1:-1]
            if count > 1 and not sideways:
                row_m = np.linspace(-half_m, half_m, count)
            faces = {Place.FRONT: [1], Place.RIGHT: [1], Place.BACK: [-1], Place.LEFT: [-1]}.get(self.place, [1, -1])
            across_m, along_m = np.repeat(faces, count) * (seen.depth_m / 2 - cover_m), np.tile(row_m, len(faces))
            levels_m, offsets_m = (along_m, across_m) if sideways else (across_m, along_m)
        if spacing_m < 1.5 * diameter_m:
            raise Misfit(self, "count", "so many bars do not fit", "この本数は断面に収まりません")
        if not outline.holds(levels_m, offsets_m, diameter_m / 2).all():
            raise Misfit(self, "cover_mm", "bars lie outside the concrete", "鉄筋がコンクリートの外にあります")
        return Placed(levels_m, offsets_m, np.full(levels_m.size, area_m2 * self.count / count))


@dataclass(frozen=True)
class Section:
    row: RcSection
    layers: tuple[BarLayer, ...]

    @property
    def outline(self) -> Outline:
        return self.row.outline

    def bars(self) -> Placed:
        return Placed._make(map(np.concatenate, zip(*(one.placed(self.outline) for one in self.layers), strict=True)))


def sections_of(rows: Sequence[RcSection], bars: Sequence[BarLayer]) -> dict[str, Section]:
    named = by_name(rows, "section")
    layers = belonging(bars, "section", named, RcSection)
    sections = {name: Section(row, tuple(layers[name])) for name, row in named.items()}
    for section in (one for one in sections.values() if one.layers):
        seen: dict[tuple[Place, float], BarLayer] = {}
        for layer in section.layers:
            if seen.get((layer.place, layer.cover_mm)) == layer:
                raise Misfit(layer, "place", "this layer is given twice", "同じ配筋が重複しています")
            seen[layer.place, layer.cover_mm] = layer
        if (share := section.bars().areas_m2.sum() / section.outline.area_m2) > MOST_STEEL:
            en, ja = f"the bars make {share:.0%} of the section", f"鉄筋比が{share:.0%}になります"
            raise Misfit(section.layers[-1], "count", en, ja)
    return sections
