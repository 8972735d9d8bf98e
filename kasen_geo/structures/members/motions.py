"""Level 2 motions of the site itself (H24 I 4.1): spectra, and the records that give them."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from kasen_geo.guideline.terms import LEVEL_2, Motion
from kasen_geo.messages import Text
from kasen_geo.schema import Column
from kasen_geo.structures.members.base import MOTION_WORDS, Misfit
from kasen_geo.structures.register import OfStructure

GAL = 980.0  # in a seismic coefficient of 1
RIGID_UP_TO_S = 0.1
WEAKEST_GAL = 50.0  # a level 2 motion that peaks below this is in another unit


class OfMotion(OfStructure):
    motion: Annotated[Motion, Column("地震動", "`L2-1` or `L2-2`", words=MOTION_WORDS)]

    @model_validator(mode="after")
    def _is_level_2(self) -> Self:
        if self.motion not in LEVEL_2:
            raise Misfit(self, "motion", "H24 I 4.1 allows it for level 2 alone", "共通編4.1によりレベル2に限ります")
        return self


class SpectrumPoint(OfMotion):
    table_names = ("site_spectra", "地点のスペクトル")

    period_s: Annotated[float, Field(ge=0, le=20), Column("固有周期", "From 0.1 s or less", "s")]
    acceleration_gal: Annotated[
        float, Field(gt=0, le=20_000), Column("応答加速度", "At the surface, with 5 % damping", "gal")
    ]


class SiteRecord(OfMotion):
    table_names = ("site_records", "地点の地震波形")

    file: Annotated[str, Column("ファイル名", "The name of a file that is given to `--records`")]


class Spectrum(NamedTuple):
    motion: Motion
    source: Text
    periods_s: tuple[float, ...]
    accelerations_gal: tuple[float, ...]

    @property
    def ground_coefficient(self) -> float:
        return self.accelerations_gal[0] / GAL

    def coefficient(self, period_s: float) -> float:
        return float(np.interp(period_s, self.periods_s, self.accelerations_gal)) / GAL


def spectra_of(rows: Sequence[SpectrumPoint]) -> list[Spectrum]:
    spectra = []
    for motion, group in groupby(sorted(rows, key=lambda row: (row.motion, row.period_s)), lambda row: row.motion):
        points = list(group)
        for before, after in pairwise(points):
            if before.period_s == after.period_s:
                raise Misfit(after, "period_s", "it is given twice", "同じ周期が重複しています")
        if points[0].period_s > RIGID_UP_TO_S:
            raise Misfit(
                points[0], "period_s", "a spectrum starts at 0.1 s or less", "0.1 s以下の周期から記入してください"
            )
        if max(point.acceleration_gal for point in points) < WEAKEST_GAL:
            en = "the whole spectrum is below 50 gal; is it in gal?"
            ja = "全周期で50 gal未満です。単位を確認してください"
            raise Misfit(points[0], "acceleration_gal", en, ja)
        periods_s, values = zip(*((point.period_s, point.acceleration_gal) for point in points), strict=True)
        spectra.append(Spectrum(motion, Text(*SpectrumPoint.table_names), periods_s, values))
    return spectra
