"""H24 part IV: the formulas that its commentary prints."""

from math import sqrt

from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.rounding import half_up

SWAYING_SHARE = 0.8  # of the weight of a column, in the deflection that gives its period
OVERSTRENGTH = 1.1  # cdF


@clause("H24 IV 4.2", equation="解4.2.1")
def period_s(deflection_m: float) -> float:
    """T = 2.01 sqrt(delta)."""
    return 2.01 * sqrt(deflection_m)


@clause("H24 IV 4.5.1", equation="解4.5.3")
def repairable_residual_m(height_m: float) -> float:
    """A hundredth of the height from the foot of the column to the inertia of the superstructure."""
    return height_m / 100


@clause("H24 IV 4.5.1", grade=Grade.OWN)
def jamming_angle_rad(clearance_m: float, roller_spacing_m: float) -> float:
    """The guides can lean this far before the leaf's top and bottom rollers touch opposite sides of them."""
    return clearance_m / roller_spacing_m


@clause("H24 IV 4.5.2", equation="解4.5.4")
def foundation_coefficient(strength_kn: float, weight_kn: float) -> float:
    """khp = cdF Pu/W, to two decimals."""
    return half_up(OVERSTRENGTH * strength_kn / weight_kn, 2)
