"""A spread footing in one direction (H24 IV 4.4.2 and 4.5.2)."""

from dataclasses import dataclass
from math import atan2, sqrt
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from kasen_geo.arrays import Floats
from kasen_geo.ground.subgrade import Subgrade
from kasen_geo.guideline import deformation, foundation
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.foundation import ALLOWABLE_SWAY_MM
from kasen_geo.guideline.railway import SLIDING_FACTOR
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.mechanics.footing import bearing_factors, contact
from kasen_geo.messages import Text
from kasen_geo.structures.findings import Comparison, NotApplicable, Page
from kasen_geo.structures.foundation import actions
from kasen_geo.structures.foundation.actions import Action
from kasen_geo.structures.foundation.slab import Bearing
from kasen_geo.structures.foundation.yielding import check_yield
from kasen_geo.structures.verdict import Step

FROM_THE_BORING = ("friction_from_n", "clay_strength_per_n_kn_m2", "clay_strength_ratio")
TOPPLING = 0.45  # of the length: the eccentricity beyond which no ground lets the moment grow
SLIDES = Text("it yields by sliding", "滑動により降伏")
ROCKS = Text("it yields by lifting and crushing the ground at its toe", "浮上がりと地盤の塑性化により降伏")
_ON_LIQUEFIED = Text(
    "a spread footing on liquefied ground needs an analysis of its deformation",
    "液状化する地盤上の直接基礎には変形解析が必要です",
)


def strengths(ground: Subgrade, unverified: Unverified) -> tuple[Floats, Floats]:
    """The cohesion in kN/m2 and the friction in radians of each cell, from N."""
    clay = deformation.clay_strength_kn_m2(ground.n, ground.effective_kn_m2, unverified)
    sand = np.radians(foundation.friction_deg(ground.n, unverified))
    return np.where(ground.cohesive, clay, 0.0), np.where(ground.cohesive, 0.0, sand)


class Pressure(NamedTuple):
    """On the cell that is nearest to failing."""

    acting_kn_m2: float
    overburden_kn_m2: float
    net_kn_m2: float  # what it can take above the overburden
    working: tuple[Step, ...]


@dataclass(frozen=True)
class Spread:
    length_m: float
    width_m: float
    underside_el_m: float
    unverified: Unverified
    tested: tuple[float, float] | None = None  # cohesion and friction, in place of those from N
    surcharge_kn_m2: float = 0.0  # on the ground beside it

    @property
    def reach_m(self) -> float:
        """How deep the ground feels it."""
        return min(self.length_m, self.width_m)

    def subgrade_kn_m3(self, ground: Subgrade) -> float:
        modulus = foundation.SEISMIC_ALPHA * ground.mean(ground.modulus_kn_m2, self.underside_el_m, self.reach_m)
        return modulus * foundation.subgrade_per_modulus(sqrt(self.length_m * self.width_m))

    def flexibility(self, ground: Subgrade) -> Floats:
        """Sway and tilt, under a push and a moment."""
        spring_kn_m = self.subgrade_kn_m3(ground) * self.length_m * self.width_m
        return np.diag([1 / self.unverified.shear_spring_ratio, 12 / self.length_m**2]) / spring_kn_m

    @clause("H24 IV 4.4.2; Railway 7, 8", grade=Grade.SECONDARY)
    def level_1(self, page: Page, ground: Subgrade, action: Action, most_mm: float = ALLOWABLE_SWAY_MM) -> Bearing:
        """A factor of 2 on the bearing above the overburden, e within B/3, and a factor of 1.2 on sliding."""
        self._note(page)
        if action.weight_kn <= 0:
            raise NotApplicable(Text("it floats", "浮力が自重を上回ります"))
        eccentricity_m, most_m = abs(action.moment_knm) / action.weight_kn, foundation.MOST_ECCENTRICITY * self.length_m
        working = (*action.steps, Step("B", self.length_m, "m"), Step("L", self.width_m, "m"))
        working += (Step("e", eccentricity_m, "m", "abs(M_0) / V"),)
        limit = Step("e_a", most_m, "m", "B / 3")
        page.add(actions.OVERTURNING, Comparison("eccentricity", eccentricity_m, most_m, "m", (*working, limit)))

        pressure = self._pressure(ground, action, foundation.BEARING_FACTOR)
        allowed = pressure.overburden_kn_m2 + pressure.net_kn_m2 / foundation.BEARING_FACTOR
        steps = (*working, *pressure.working, Step("q_a", allowed, "kN/m2", "q_0 + q_net / 2"))
        page.add(actions.BEARING, Comparison("ground_pressure", pressure.acting_kn_m2, allowed, "kN/m2", steps))

        friction = self._friction(ground, action)
        allowed = friction[-1].value / SLIDING_FACTOR
        steps = (*working, *friction, Step("H_a", allowed, "kN", "H_u / 1.2"))
        page.add(actions.SLIDING, Comparison("sliding", action.push_kn, allowed, "kN", steps))

        subgrade, ratio = self.subgrade_kn_m3(ground), self.unverified.shear_spring_ratio
        sway_mm = 1000 * action.push_kn / max(ratio * subgrade * self._effective_m(action) * self.width_m, 1e-9)
        steps = (*working, friction[0], Step("k_s", ratio * subgrade, "kN/m3"))
        steps += (Step("delta", sway_mm, "mm", "1000 * H / (k_s * B_e * L)"),)
        page.add(actions.DISPLACEMENT, Comparison("sway", sway_mm, most_mm, "mm", steps))
        return Bearing(action, subgrade)

    @clause("H24 IV 4.5.2", grade=Grade.OWN)
    def level_2(self, page: Page, ground: Subgrade, action: Action) -> Bearing:
        """It yields when it slides, or when the ground under what still touches it reaches its bearing capacity."""
        self.require_firm(page, ground)
        contact(self.length_m, action.weight_kn, action.leaning_knm)  # raises if it cannot stand at all
        room_knm = TOPPLING * self.length_m * action.weight_kn - np.sign(action.turn_knm) * action.leaning_knm
        toppling = max(float(room_knm), 0.0) / abs(action.turn_knm)

        def to_spare_kn(factor: float) -> float:
            return self.friction_kn(ground, action.scaled(factor)) - factor * action.push_kn

        def to_spare_kn_m2(factor: float) -> float:
            acting, overburden, net, _ = self._pressure(ground, action.scaled(factor), 1.0)
            return overburden + net - acting

        sliding, rocking = (
            0.0 if spare(0.0) <= 0 else toppling if spare(toppling) >= 0 else brentq(spare, 0.0, toppling, rtol=1e-6)
            for spare in (to_spare_kn, to_spare_kn_m2)
        )
        factor, subgrade = min(sliding, rocking), self.subgrade_kn_m3(ground)
        at_yield = contact(self.length_m, action.weight_kn, action.scaled(factor).moment_knm)
        tilt = at_yield.gradient_kn_m2 / (subgrade * self.width_m)
        check_yield(page, action, factor, SLIDES if sliding < rocking else ROCKS, False, lambda mu: mu * tilt)
        # The strengths are lower bounds, so the slab is not spared by them.
        return Bearing(action.scaled(min(toppling, 1.0)), subgrade, left=(0.0, 0.0) if factor >= 1 else None)

    def require_firm(self, page: Page, ground: Subgrade) -> None:
        self._note(page)
        if (ground.liquefied & ground.within(self.underside_el_m, self.reach_m)).any():
            raise NotApplicable(_ON_LIQUEFIED)

    def friction_kn(self, ground: Subgrade, action: Action) -> float:
        return self._friction(ground, action)[-1].value

    def crushing(self, ground: Subgrade, action: Action) -> float:
        """The pressure on the ground over its bearing capacity."""
        acting, overburden, net, _ = self._pressure(ground, action, 1.0)
        return acting / max(overburden + net, 1e-9)

    def _note(self, page: Page) -> None:
        page.sheet.rests_on("bearing_size_effect", "shear_spring_ratio", *(() if self.tested else FROM_THE_BORING))

    def _strengths(self, ground: Subgrade) -> tuple[Floats, Floats]:
        if self.tested:
            return np.full(ground.n.size, self.tested[0]), np.full(ground.n.size, np.radians(self.tested[1]))
        return strengths(ground, self.unverified)

    def _effective_m(self, action: Action) -> float:
        return max(self.length_m - 2 * abs(action.moment_knm) / action.weight_kn, 1e-3)

    def _friction(self, ground: Subgrade, action: Action) -> tuple[Step, ...]:
        top, effective_m = ground.within(self.underside_el_m, 0.0).argmax(), self._effective_m(action)
        cohesion, friction = (foundation.BASE_FRICTION * float(one[top]) for one in self._strengths(ground))
        de, tangent = float(ground.de[top]), float(np.tan(friction))
        total_kn = de * (cohesion * effective_m * self.width_m + action.weight_kn * tangent)
        return (
            Step("B_e", effective_m, "m", "max(B - 2 * e, 0.001)"),
            *(Step("c_B", cohesion, "kN/m2"), Step("tan_phi_B", tangent), Step("D_E", de)),
            Step("H_u", total_kn, "kN", "D_E * (c_B * B_e * L + V * tan_phi_B)"),
        )

    @clause("H24 IV 4.4.2", grade=Grade.OWN)
    def _pressure(self, ground: Subgrade, action: Action, safety: float) -> Pressure:
        """Each cell within reach is tried as the bearing soil, under the load spread down to it at 1 in 2."""
        effective_m = self._effective_m(action)
        cells = ground.within(self.underside_el_m, min(effective_m, self.width_m))
        top_m = max(ground.surface_el_m - self.underside_el_m, 0.0)
        below_m = np.maximum(ground.edges_m[:-1][cells] - top_m, 0.0)
        beside = self.surcharge_kn_m2 + np.interp(top_m + below_m, [0, *ground.middles_m], [0, *ground.effective_kn_m2])
        short_m, long_m = (size_m + below_m for size_m in sorted((effective_m, self.width_m)))
        on_base_m2 = effective_m * self.width_m
        acting = beside + (action.weight_kn - beside[0] * on_base_m2) / (short_m * long_m)

        cohesion, friction = (one[cells] for one in self._strengths(ground))
        # The push spreads like the weight, while the soil between adds to the weight alone.
        angles = np.arctan2(abs(action.push_kn), np.maximum(acting * short_m * long_m, 1e-9))
        nc, nq, ngamma = bearing_factors(friction, angles)
        sc, sq = (foundation.size_factor(np.minimum(one / 10, 10), self.unverified) for one in (cohesion, beside))
        by_width = (1 - 0.4 * short_m / long_m) * short_m * foundation.size_factor(short_m, self.unverified)
        terms = (
            cohesion * nc * sc,
            beside * np.maximum(nq * sq - 1, 0),
            ground.buoyant_kn_m3[cells] * by_width * ngamma / 2,
        )
        net = ground.de[cells] * np.sum(terms, axis=0)

        at = int(np.argmax(acting / np.maximum(beside + net / safety, 1e-9)))
        working = (
            Step("B_e", effective_m, "m", "max(B - 2 * e, 0.001)"),
            Step("theta", np.degrees(atan2(abs(action.push_kn), action.weight_kn)), "deg"),
            *(
                Step("z", below_m[at], "m"),
                Step("c", cohesion[at], "kN/m2"),
                Step("phi", np.degrees(friction[at]), "deg"),
            ),
            *(Step("q", acting[at], "kN/m2"), Step("q_0", beside[at], "kN/m2"), Step("D_E", ground.de[cells][at])),
            *(Step(name, term[at], "kN/m2") for name, term in zip(("q_c", "q_q", "q_gamma"), terms, strict=True)),
            Step("q_net", net[at], "kN/m2", "D_E * (q_c + q_q + q_gamma)"),
        )
        return Pressure(float(acting[at]), float(beside[at]), float(net[at]), working)
