"""The plastic hinge of a column or a wall, and what the ductility method makes of it."""

from functools import lru_cache
from typing import NamedTuple

from kasen_geo.guideline import ductility
from kasen_geo.guideline.ductility import Failure
from kasen_geo.guideline.terms import Motion, Performance
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Text
from kasen_geo.structures.concrete import Bent
from kasen_geo.structures.verdict import Step

FOR_DUCTILITY = ("cyclic_shear", "hinge_length", "ductility_safety", "residual_factor", "cracking_factor")
FAILURES = {
    Failure.FLEXURE: Text("it fails in flexure", "曲げ破壊型"),
    Failure.FLEXURE_THEN_SHEAR: Text("it fails in shear after flexure", "曲げ損傷からせん断破壊移行型"),
    Failure.SHEAR: Text("it fails in shear", "せん断破壊型"),
}
BRITTLE = Text(
    "it yields, and is stronger before it cracks than after, so one crack may take all the rotation",
    "ひび割れモーメントが終局曲げモーメントを上回り、損傷が1本のひび割れに集中するおそれがあります",
)


class Hinge(NamedTuple):
    moment_knm: float
    stiffness_knm2: float
    length_m: float
    rotation: float  # plastic
    brittle: bool
    working: tuple[Step, ...]


@lru_cache(maxsize=256)
def hinge_of(way: Bent, axial_kn: float, height_m: float, motion: Motion, unverified: Unverified) -> Hinge:
    first, last = way.first_yield(axial_kn), way.ultimate(axial_kn, motion)
    length_m = ductility.hinge_length_m(height_m, way.outline.depth_m, unverified)
    yield_curvature = first.curvature * last.moment_knm / first.moment_knm
    rotation = max(last.curvature - yield_curvature, 0.0) * length_m
    working = (
        Step("N", axial_kn, "kN"),
        *(Step("M_y0", first.moment_knm, "kN m"), Step("phi_y0", first.curvature, "1/m")),
        *(Step("M_u", last.moment_knm, "kN m"), Step("phi_u", last.curvature, "1/m")),
        *(Step("phi_y", yield_curvature, "1/m", "phi_y0 * M_u / M_y0"), Step("L_p", length_m, "m")),
    )
    brittle = way.cracking(axial_kn).moment_knm > max(first.moment_knm, last.moment_knm)
    return Hinge(last.moment_knm, first.moment_knm / first.curvature, length_m, rotation, brittle, working)


def ductility_steps(
    yield_m: float, plastic_m: float, motion: Motion, performance: Performance, unverified: Unverified
) -> tuple[Step, ...]:
    """They follow `delta_y` and `delta_p`, and end with cs."""
    alpha = ductility.safety_factor(motion, performance, unverified)
    allowed = ductility.allowable_ductility(yield_m, yield_m + plastic_m, alpha)
    return (
        *(Step("alpha", alpha), Step("mu_a", allowed, "", "1 + delta_p / (alpha * delta_y)")),
        Step("c_s", ductility.structure_factor(allowed), "", "1 / sqrt(2 * mu_a - 1)"),
    )


def residual_steps(elastic_kn: float, capacity_kn: float, yield_m: float, unverified: Unverified) -> tuple[Step, ...]:
    """They follow `k_e`, `W`, `P_a` and `delta_y`, and end with the residual displacement."""
    mu = ductility.response_ductility(elastic_kn / max(capacity_kn, 1.0))
    return (
        Step("mu_R", mu, "", "(max(k_e * W / max(P_a, 1), 1) ** 2 + 1) / 2"),
        Step("c_R", unverified.residual_factor),
        Step("delta_R", ductility.residual_m(mu, yield_m, unverified), "m", "c_R * (mu_R - 1) * delta_y"),
    )
