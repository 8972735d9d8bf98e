"""A metre of plain concrete, in the stem or the base of a gravity wall."""

import numpy as np

from kasen_geo.guideline import concrete
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.concrete import KN_M2
from kasen_geo.guideline.h24 import floodwalls
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.structures.findings import Comparison, Item, Page
from kasen_geo.structures.foundation.slab import Bearing, Slab
from kasen_geo.structures.members.floodwalls import Wall
from kasen_geo.structures.verdict import Step


def stresses(
    page: Page, strength: float, thickness_m: float, axial_kn: float, moment_knm: float, shear_kn: float
) -> list[Comparison]:
    page.sheet.rests_on("plain_concrete")
    mean, bending = axial_kn / thickness_m / KN_M2, 6 * abs(moment_knm) / thickness_m**2 / KN_M2
    given = Step("t", thickness_m, "m"), Step("N", axial_kn, "kN/m"), Step("M", abs(moment_knm), "kN m/m")
    found = {
        "concrete_stress": (*given, Step("sigma_c", mean + bending, "N/mm2", "(N / t + 6 * M / t ** 2) / 1000")),
        "concrete_tension": (
            *given,
            Step("sigma_t", max(bending - mean, 0.0), "N/mm2", "max(6 * M / t ** 2 - N / t, 0) / 1000"),
        ),
        "concrete_shear": (
            *(given[0], Step("S", abs(shear_kn), "kN/m")),
            Step("tau", abs(shear_kn) / thickness_m / KN_M2, "N/mm2", "S / t / 1000"),
        ),
    }
    limits = floodwalls.plain_allowables(strength, page.sheet.unverified)
    return [
        Comparison(aspect, steps[-1].value, most, "N/mm2", steps)
        for (aspect, steps), most in zip(found.items(), limits, strict=True)
    ]


@clause("H24 III 4.5.1", grade=Grade.OWN)
def strengths(strength: float, thickness_m: float, axial_kn: float, unverified: Unverified) -> tuple[Step, ...]:
    """Ends with the moment at which it cracks, and its shear strength. It has no ductility."""
    tensile, tau = concrete.tensile_strength(strength, unverified), concrete.properties(strength).shear_strength
    moment_knm = (KN_M2 * tensile + axial_kn / thickness_m) * thickness_m**2 / 6
    return (
        *(Step("t", thickness_m, "m"), Step("N", axial_kn, "kN/m")),
        *(Step("sigma_bt", tensile, "N/mm2"), Step("tau", tau, "N/mm2")),
        Step("M_c", moment_knm, "kN m/m", "(1000 * sigma_bt + N / t) * t ** 2 / 6"),
        Step("P_s0", KN_M2 * tau * thickness_m, "kN/m", "1000 * tau * t"),
    )


class PlainSlab(Slab):
    """The toe and the heel, at the faces of the stem."""

    def __init__(self, wall: Wall, unverified: Unverified) -> None:
        super().__init__(wall.base, Direction.ACROSS_FLOW, unverified)
        self._strength = wall.row.concrete_n_mm2 or 0.0

    def check(self, page: Page, bearing: Bearing, instead: Item | None = None) -> None:
        assert instead
        diagram, thickness_m = self.diagram(bearing), self._base.row.thickness_m
        outside = self.clear_m(bearing.action, diagram.offsets_m) > -0.011
        moment_knm, shear_kn = (
            float(np.abs(one[outside]).max()) / self._width_m for one in (diagram.moments_knm, diagram.shears_kn)
        )
        if page.motion == Motion.L1:
            page.add(instead, *stresses(page, self._strength, thickness_m, 0.0, moment_knm, shear_kn))
            return
        steps = strengths(self._strength, thickness_m, 0.0, self._unverified)
        page.add(instead, Comparison("moment", moment_knm, steps[-2].value, "kN m/m", steps[:-1]))
        page.add(instead, Comparison("concrete_shear", shear_kn, steps[-1].value, "kN/m", steps))
