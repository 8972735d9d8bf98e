"""R6 part V 6.4.2: the judgement of liquefaction.

Equations 6.4.9, 6.4.10 and 6.4.13 are illegible in our copy, hence their lower grade.
"""

import numpy as np

from kasen_geo.arrays import Bools, Floats
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Motion

DEEPEST_WATER_M = 10.0
DEEPEST_SOIL_M = 20.0
GRAVEL_D50_MM = 2.0


@clause("R6 V 6.4.2")
def grading_can_liquefy(fc_pct: float, low_plasticity: bool, d50_mm: float, d10_mm: float | None) -> bool:
    """Conditions 2 and 3 of paragraph (1). An unknown D10 excludes nothing."""
    return (fc_pct <= 35 or low_plasticity) and d50_mm <= 10 and (d10_mm is None or d10_mm <= 1)


@clause("R6 V 6.4.2")
def has_low_plasticity(ip: float) -> bool:
    """Ip of 15 or less."""
    return ip <= 15


@clause("R6 V 6.4.2")
def liquefies(fl: Floats) -> Bools:
    """Paragraph (2): FL of 1.0 or less."""
    return fl <= 1.0


@clause("R6 V 6.4.2", equation="6.4.1")
def resistance_factor(r: Floats, stress_ratio: Floats) -> Floats:
    """FL = R / L."""
    return r / stress_ratio


@clause("R6 V 6.4.2", equation="6.4.2, 6.4.8, 6.4.9", grade=Grade.SECONDARY)
def dynamic_strength(motion: Motion, rl: Floats) -> Floats:
    """R = cW RL, where cW is 1 except under level 2-2."""
    if motion != Motion.L2_2:
        return rl
    return np.where(rl <= 0.1, 1.0, np.where(rl <= 0.4, 3.3 * rl + 0.67, 2.0)) * rl


@clause("R6 V 6.4.2", equation="6.4.3, 6.4.4")
def shear_stress_ratio(khgl: Floats, depth_m: Floats, total_kn_m2: Floats, effective_kn_m2: Floats) -> Floats:
    """L = rd khgL sv / s'v."""
    return (1.0 - 0.015 * depth_m) * khgl * total_kn_m2 / effective_kn_m2


@clause("R6 V 6.4.2", equation="6.4.11")
def normalised_n(n: Floats, effective_at_test_kn_m2: Floats) -> Floats:
    """N1, from the effective stress at the time of the test."""
    return 170 * n / (effective_at_test_kn_m2 + 70)


@clause("R6 V 6.4.2", equation="6.4.12, 6.4.13", grade=Grade.SECONDARY)
def na_sand(n1: Floats, fc_pct: Floats) -> Floats:
    """Na = cFC (N1 + 2.47) - 2.47."""
    cfc = np.where(fc_pct < 10, 1.0, np.where(fc_pct < 40, (fc_pct + 20) / 30, (fc_pct - 16) / 12))
    return cfc * (n1 + 2.47) - 2.47


@clause("R6 V 6.4.2", equation="6.4.14")
def na_gravel(n1: Floats, d50_mm: Floats) -> Floats:
    """Na = (1 - 0.36 log10(D50 / 2)) N1."""
    return (1 - 0.36 * np.log10(d50_mm / 2)) * n1


@clause("R6 V 6.4.2", equation="6.4.10", grade=Grade.SECONDARY)
def cyclic_strength(n1: Floats, fc_pct: Floats, d50_mm: Floats) -> Floats:
    """RL in the newer form."""
    na = np.where(d50_mm < GRAVEL_D50_MM, na_sand(n1, fc_pct), na_gravel(n1, d50_mm))
    rl: Floats = 0.0882 * np.sqrt(np.where(na < 14, 0.85 * na + 2.1, na) / 1.7) + 1.6e-6 * np.maximum(na - 14, 0) ** 4.5
    return rl
