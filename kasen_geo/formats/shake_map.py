"""A raster of peak ground acceleration."""

from pathlib import Path

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.formats.rasters import Grid
from kasen_geo.formats.sources import printable
from kasen_geo.messages import InputError
from kasen_geo.options import PgaUnit
from kasen_geo.structures.members.motions import GAL

# A map in g or m/s2 that is read as gal peaks below the first, and one in gal read as any other above the second.
WEAKEST_PEAK_GAL, STRONGEST_PEAK_GAL = 20.0, 4500.0
_IN_GAL = {PgaUnit.GAL: 1.0, PgaUnit.G: GAL, PgaUnit.M_S2: 100.0, PgaUnit.PERCENT_G: GAL / 100}
_SPELLINGS = {**{unit.value: unit for unit in PgaUnit}, "cm/s2": PgaUnit.GAL, "pctg": PgaUnit.PERCENT_G}


class ShakeMap:
    def __init__(self, path: Path, unit: PgaUnit) -> None:
        self._grid, self._unit = Grid(path, in_metres=False), unit
        self.peak_gal = self._grid.greatest() * _IN_GAL[unit]
        try:
            self._require_its_unit()
            self._require_a_plausible_peak()
        except InputError as error:
            raise error.at(printable(path.name)) from None

    def gal_at(self, lon: Floats, lat: Floats) -> Floats:
        """NaN for no data, which many rasters mark with 0 or a negative number without declaring it."""
        values = self._grid.at(lon, lat)
        return np.where(values > 0, values * _IN_GAL[self._unit], np.nan)

    def _require_its_unit(self) -> None:
        declared = self._grid.unit
        if declared and _SPELLINGS.get(_plain(declared)) != self._unit:
            raise InputError(
                f"it says that its values are in {declared}, not {self._unit}; see --pga-unit",
                f"ラスタに記録された単位は{self._unit}ではなく{declared}です。--pga-unit を確認してください",
            )

    def _require_a_plausible_peak(self) -> None:
        if not self.peak_gal:
            raise InputError("it has no positive acceleration", "正の加速度の値がありません")
        if not WEAKEST_PEAK_GAL <= self.peak_gal <= STRONGEST_PEAK_GAL:
            peak, limits = f"{self.peak_gal:.6g}", (f"{WEAKEST_PEAK_GAL:g}", f"{STRONGEST_PEAK_GAL:g}")
            raise InputError(
                f"read as {self._unit}, it peaks at {peak} gal, outside {' to '.join(limits)} gal; "
                "see --pga-unit, and that the raster declares its value for no data",
                f"単位を{self._unit}とすると最大値が{peak} galとなり、{'～'.join(limits)} galの範囲外です。"
                "--pga-unit とラスタの欠測値の設定を確認してください",
            )


def _plain(unit: str) -> str:
    return unit.lower().replace(" ", "").replace("^", "").replace("²", "2").replace("/s/s", "/s2")
