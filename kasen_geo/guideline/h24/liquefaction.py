"""H24 part I 6.2 prints no formula. This is the older form of RL; the rest of the judgement is as in R6."""

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.r6.liquefaction import GRAVEL_D50_MM, na_gravel


@clause("H24 I 6.2", grade=Grade.SECONDARY)
def na_sand(n1: Floats, fc_pct: Floats) -> Floats:
    """Na = c1 N1 + c2."""
    c1 = np.where(fc_pct < 10, 1.0, np.where(fc_pct < 60, (fc_pct + 40) / 50, fc_pct / 20 - 1))
    c2 = np.maximum((fc_pct - 10) / 18, 0)
    return c1 * n1 + c2


@clause("H24 I 6.2", grade=Grade.SECONDARY)
def cyclic_strength(n1: Floats, fc_pct: Floats, d50_mm: Floats) -> Floats:
    """RL in the older form."""
    na = np.where(d50_mm < GRAVEL_D50_MM, na_sand(n1, fc_pct), na_gravel(n1, d50_mm))
    rl: Floats = 0.0882 * np.sqrt(na / 1.7) + 1.6e-6 * np.maximum(na - 14, 0) ** 4.5
    return rl
