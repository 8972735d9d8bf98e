"""The edition of 31 March 2016 (平成28年): part II, levees."""

from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.h28 import liquefaction, motion, requirements
from kasen_geo.guideline.terms import LEVEL_2, EditionName

EDITION = Edition(
    name=EditionName.H28,
    motions=LEVEL_2,
    design_motion=motion.design_motion,
    liquefaction_motions=LEVEL_2,
    khgl=motion.khgl,
    cyclic_strength=liquefaction.cyclic_strength,
    parts=requirements.PARTS,
)
