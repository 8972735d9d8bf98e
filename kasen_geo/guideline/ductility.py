"""The ductility method (地震時保有水平耐力法), which the guideline leaves to 道路橋示方書 V of 2002."""

from enum import StrEnum
from math import sqrt

from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Motion, Performance
from kasen_geo.guideline.unverified import Unverified


class Failure(StrEnum):
    FLEXURE = "flexure"
    FLEXURE_THEN_SHEAR = "flexure_then_shear"
    SHEAR = "shear"


@clause("H24 IV 4.5.1", grade=Grade.UNVERIFIED)
def hinge_length_m(height_m: float, depth_m: float, unverified: Unverified) -> float:
    """Lp = 0.2 h - 0.1 D, within 0.1 D to 0.5 D, and never longer than the member."""
    of_height, of_depth, least, most = unverified.hinge_length
    return min(max(of_height * height_m - of_depth * depth_m, least * depth_m), most * depth_m, height_m)


@clause("H24 IV 4.5.1", grade=Grade.UNVERIFIED)
def failure_mode(shear_at_yield_kn: float, cyclic_capacity_kn: float, capacity_kn: float) -> Failure:
    """Flexure if the shear at its flexural strength is within Ps; flexure and then shear if within Ps0; else shear."""
    if shear_at_yield_kn <= cyclic_capacity_kn:
        return Failure.FLEXURE
    return Failure.FLEXURE_THEN_SHEAR if shear_at_yield_kn <= capacity_kn else Failure.SHEAR


@clause("H24 IV 4.5.1", grade=Grade.UNVERIFIED)
def safety_factor(motion: Motion, performance: Performance, unverified: Unverified) -> float:
    """alpha, on the plastic displacement."""
    return unverified.ductility_safety[2 * (performance == Performance.REPAIRABLE) + (motion == Motion.L2_2)]


@clause("H24 IV 4.5.1", grade=Grade.UNVERIFIED)
def allowable_ductility(yield_m: float, ultimate_m: float, safety: float) -> float:
    """mu_a = 1 + (du - dy)/(alpha dy)."""
    return 1 + (ultimate_m - yield_m) / (safety * yield_m)


@clause("H24 I 5.8", grade=Grade.UNVERIFIED)
def structure_factor(ductility: float) -> float:
    """cs = 1/sqrt(2 mu_a - 1), from equal energy."""
    return 1 / sqrt(2 * ductility - 1)


@clause("H24 IV 4.5.1", grade=Grade.UNVERIFIED)
def response_ductility(elastic_over_strength: float) -> float:
    """mu = ((elastic force/strength)^2 + 1)/2, from equal energy; 1 if it does not yield."""
    return (max(elastic_over_strength, 1.0) ** 2 + 1) / 2


@clause("H24 IV 4.5.1", grade=Grade.UNVERIFIED)
def residual_m(ductility: float, yield_m: float, unverified: Unverified) -> float:
    """dR = cR (mu_R - 1) dy, with no stiffness after yield."""
    return unverified.residual_factor * (ductility - 1) * yield_m
