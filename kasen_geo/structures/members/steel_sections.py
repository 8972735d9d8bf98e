"""Sections of steel."""

from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from kasen_geo.guideline.concrete import KN_M2
from kasen_geo.guideline.steel import Steel, steel_of
from kasen_geo.mechanics.steel import Girder, Pipe
from kasen_geo.messages import Text
from kasen_geo.schema import Column
from kasen_geo.structures.members.base import Misfit, forbid, require
from kasen_geo.structures.register import OfStructure


class Profile(StrEnum):
    H = "h"
    CHANNEL = "channel"
    PIPE = "pipe"


class SteelGrade(StrEnum):
    SS400 = "SS400"
    SM400 = "SM400"
    SKK400 = "SKK400"
    SM490 = "SM490"
    SKK490 = "SKK490"
    SUS304 = "SUS304"

    @property
    def yield_strength(self) -> float:
        return {"400": 235.0, "490": 315.0, "304": 205.0}[self[-3:]]


_PROFILE_WORDS = {"H形鋼": Profile.H, "溝形鋼": Profile.CHANNEL, "鋼管": Profile.PIPE}
Plate = Annotated[float, Field(ge=2, le=40)]  # a thicker one has a lower yield stress


class SteelSection(OfStructure):
    table_names = ("steel_sections", "鋼材断面")

    section: Annotated[str, Column("断面名", "Its name")]
    shape: Annotated[Profile, Column("断面形状", "Rolled or welded", words=_PROFILE_WORDS)]
    depth_mm: Annotated[float, Field(ge=40, le=6000), Column("断面高", "Or the outside diameter", "mm")]
    width_mm: Annotated[float | None, Field(ge=30, le=2000), Column("フランジ幅", "Of the flanges", "mm")] = None
    web_mm: Annotated[Plate, Column("ウェブ厚", "Or the wall of a pipe", "mm", ("板厚",))]
    flange_mm: Annotated[Plate | None, Column("フランジ厚", "Of the flanges", "mm")] = None
    corrosion_mm: Annotated[
        float, Field(ge=0, le=10), Column("腐食代", "Off each face of a girder, or the outside of a pipe", "mm")
    ]
    grade: Annotated[SteelGrade, Column("材質", "Of the steel")]
    allowable_n_mm2: Annotated[
        float | None,
        Field(ge=50, le=210),
        Column("許容応力度", "In tension, before the seismic increase, in place of ours. SUS304 needs it", "N/mm2"),
    ] = None

    @property
    def steel(self) -> Steel:
        return steel_of(self.grade.yield_strength, self.allowable_n_mm2)

    @property
    def pipe(self) -> Pipe:
        sizes_mm = (self.depth_mm - 2 * self.corrosion_mm, self.web_mm - self.corrosion_mm)
        return Pipe(sizes_mm[0] / 1000, sizes_mm[1] / 1000, KN_M2 * self.grade.yield_strength)

    @property
    def girder(self) -> Girder:
        sizes_mm = (self.depth_mm, self.width_mm or 0.0, self.web_mm, self.flange_mm or 0.0)
        sizes_m = ((size_mm - 2 * self.corrosion_mm) / 1000 for size_mm in sizes_mm)
        return Girder._make((*sizes_m, KN_M2 * self.grade.yield_strength))

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        is_pipe = self.shape == Profile.PIPE
        if is_pipe:
            forbid(self, Text("for a pipe", "鋼管で"), "width_mm", "flange_mm")
        else:
            require(self, Text("for a girder", "形鋼で"), "width_mm", "flange_mm")
        if self.grade == SteelGrade.SUS304:
            require(self, Text("for SUS304", "SUS304で"), "allowable_n_mm2")
        if 1.5 * self.steel.tension > self.grade.yield_strength:
            raise Misfit(self, "allowable_n_mm2", "1.5 times it exceeds the yield", "1.5倍すると降伏点を超えます")
        if min(self.pipe if is_pipe else self.girder) <= 0:
            raise Misfit(self, "corrosion_mm", "it leaves no steel", "板厚が残りません")
        if 2 * (self.flange_mm or self.web_mm) >= self.depth_mm or self.web_mm >= (self.width_mm or self.depth_mm):
            raise Misfit(self, "depth_mm", "the plates do not fit in the section", "板厚が断面寸法に収まりません")
        return self
