"""The edition of 29 March 2024 (令和6年): part V, pump stations."""

from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.r6 import liquefaction, motion, requirements
from kasen_geo.guideline.terms import EditionName, Motion

EDITION = Edition(
    name=EditionName.R6,
    motions=tuple(Motion),
    design_motion=motion.design_motion,
    liquefaction_motions=tuple(Motion),
    khgl=motion.khgl,
    cyclic_strength=lambda n1, fc_pct, d50_mm, _: liquefaction.cyclic_strength(n1, fc_pct, d50_mm),
    parts=requirements.PARTS,
)
