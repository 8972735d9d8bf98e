"""The fast first stage: no settlement where nothing can liquefy, else the most that any levee settles."""

from kasen_geo.ground.site import Site
from kasen_geo.guideline import practice
from kasen_geo.guideline.terms import Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Text, joined
from kasen_geo.structures.case import Method, Settlement
from kasen_geo.structures.levee.estimate import Estimate
from kasen_geo.structures.levee.strata import Subsoil

_BODY = Text("the levee body could liquefy", "堤体が液状化するおそれがあります")
_SOUND = Text("nothing can liquefy, so the crest does not settle", "液状化する土層がないため、天端は沈下しません")


def screened(site: Site, subsoil: Subsoil, height_m: float, motion: Motion, unverified: Unverified) -> Estimate:
    liquefaction = site.liquefaction[motion]
    if liquefaction.occurs:
        fl = min(liquefaction.fl[liquefaction.fl >= 0])
        why = Text(f"the foundation liquefies (least FL {fl:.2f})", f"基礎地盤が液状化します（最小FL {fl:.2f}）")
    elif site.blind_spots:
        why = joined(site.blind_spots).at(Text("liquefaction cannot be ruled out", "液状化を否定できません"))
    elif subsoil.may_liquefy_under_body:
        why = _BODY
    else:
        notes = tuple(map(unverified.note, ("body_saturated_m", "body_saturated_ratio")))
        return Estimate(Settlement(motion, Method.NO_LIQUEFACTION, 0.0), 0.0, 0.0, _SOUND, notes)
    amount_m = round(practice.greatest_settlement_m(height_m, unverified), 9)
    bound = Text(f"the crest settles at most {amount_m:.2f} m", f"天端の沈下量は最大で{amount_m:.2f} mです")
    shown = Settlement(motion, Method.SCREENING, amount_m)
    return Estimate(shown, 0.0, amount_m, joined([why, bound]), (unverified.note("screening_ratio"),))
