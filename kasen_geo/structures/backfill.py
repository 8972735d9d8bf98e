"""The pressure of backfill on a wall (H24 I 5.4), by article 5 of the railway guide."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from math import cos, radians
from operator import add
from typing import NamedTuple

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.ground.borehole import WATER_KN_M3
from kasen_geo.guideline import railway
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.mechanics.forces import Forces
from kasen_geo.messages import Text
from kasen_geo.structures.findings import NotApplicable

_OFF_THE_LINES = Text(
    "the level 2 earth pressure needs an upright wall, and level backfill with 30 degrees of friction or more",
    "レベル2の地震時土圧は、鉛直壁の背面が水平で内部摩擦角が30度以上の場合に限り算定できます",
)


class Fill(NamedTuple):
    top_el_m: float
    bottom_el_m: float
    friction_deg: float
    moist_kn_m3: float
    saturated_kn_m3: float


@dataclass(frozen=True)
class Backfill:
    """Thrusts are level, on a metre of wall, and leave out the still pressure of the water."""

    layers: tuple[Fill, ...]  # from the top
    water_el_m: float
    surcharge_kn_m2: float = 0.0
    slope_deg: float = 0.0
    batter_deg: float = 0.0

    def overburden_kn_m2(self, level_m: Floats) -> tuple[Floats, Floats]:
        """Total, without the water above the surface, and effective."""
        theta, alpha = radians(self.batter_deg), radians(self.slope_deg)
        total = np.full(level_m.shape, self.surcharge_kn_m2 * cos(theta) / cos(theta - alpha))
        buoyancy = np.zeros(level_m.shape)
        for layer in self.layers:
            bottom_m = np.clip(level_m, layer.bottom_el_m, layer.top_el_m)
            wet_m = np.maximum(min(self.water_el_m, layer.top_el_m) - bottom_m, 0)
            total += layer.moist_kn_m3 * (layer.top_el_m - bottom_m - wet_m) + layer.saturated_kn_m3 * wet_m
            buoyancy += WATER_KN_M3 * wet_m
        return total, total - buoyancy

    def active(self) -> Forces:
        """With no earthquake: the least that the soil gives a wall which moves into it."""
        return self._thrust(lambda friction, _: self._wedge(friction, 0.0, 0.0), 0.0, raised=False)

    @clause("Railway 5")
    def level_1(self, kh: float, kv: float = 0.0) -> Forces:
        """Mononobe-Okabe, with the thrust of each layer raised from a third of its height to 0.36."""
        return self._thrust(lambda friction, apparent: (1 - kv) * self._wedge(friction, apparent, kv), kh, raised=True)

    def level_2(self, kh: float, unverified: Unverified, on_concrete: bool = True) -> Forces:
        if self.slope_deg or self.batter_deg or min(layer.friction_deg for layer in self.layers) < 30:
            raise NotApplicable(_OFF_THE_LINES)
        return self._thrust(
            lambda phi, k: railway.level_2_coefficient(phi, k, on_concrete, unverified), kh, raised=True
        )

    def fixed_wall_excess(self) -> Forces:
        """What a wall that cannot give way bears on top of the seismic thrust."""
        shape = self.batter_deg, self.slope_deg
        return self._thrust(lambda friction, _: railway.fixed_wall_excess(friction, *shape), 0.0, raised=False)

    def _wedge(self, friction_deg: float, kh: float, kv: float) -> float:
        return railway.mononobe_okabe(friction_deg, kh, kv, self.batter_deg, self.slope_deg)

    @clause("H24 I 5.4", grade=Grade.OWN)
    def _thrust(self, coefficient: Callable[[float, float], float], kh: float, raised: bool) -> Forces:
        """Under water the whole weight is shaken and the buoyant weight presses, so kh grows by their ratio."""

        def of_layers() -> Iterator[Forces]:
            for layer in self.layers:
                unit = Forces.spread(lambda _: 1.0, layer.bottom_el_m, layer.top_el_m, [self.water_el_m])
                total, effective = self.overburden_kn_m2(unit.at_m)
                ratios = [coefficient(layer.friction_deg, apparent) for apparent in (kh * total / effective).tolist()]
                above_m = (unit.at_m - layer.bottom_el_m) * (railway.THRUST_RAISED if raised else 1.0)
                yield Forces(layer.bottom_el_m + above_m, unit.kn * effective * ratios * cos(radians(self.batter_deg)))

        return reduce(add, of_layers())
