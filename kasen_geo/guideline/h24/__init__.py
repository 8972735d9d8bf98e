"""The edition of 3 February 2012 (平成24年), in all five parts."""

from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.h24 import liquefaction, motion, requirements
from kasen_geo.guideline.terms import LEVEL_2, EditionName, Motion

EDITION = Edition(
    name=EditionName.H24,
    motions=tuple(Motion),
    design_motion=motion.design_motion,
    liquefaction_motions=LEVEL_2,
    khgl=motion.khg,  # I 6.2 judges liquefaction with the rounded khg
    cyclic_strength=lambda n1, fc_pct, d50_mm, _: liquefaction.cyclic_strength(n1, fc_pct, d50_mm),
    parts=requirements.PARTS,
)
