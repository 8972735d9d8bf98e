"""Levees: screening of the crest after the earthquake against the water level (H28 II 6.4, H24 II 4.3).

Demand and capacity are heights above the land-side ground: that of the water, and that of the settled crest. Wide-area
subsidence lowers the ground and the crest alike, so it adds to the water's.
"""

from typing import NamedTuple

from kasen_geo.ground.profile import profile_of
from kasen_geo.ground.site import Site
from kasen_geo.ground.soils import is_fill
from kasen_geo.guideline import practice
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.edition import Requirement
from kasen_geo.guideline.terms import Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Assumption, Text, joined
from kasen_geo.structures.case import Case, Outcome
from kasen_geo.structures.register import Structure
from kasen_geo.structures.required import performance_of, required_checks
from kasen_geo.structures.verdict import Check, Verdict

_LEVELS = ("crest_el_m", "ground_el_m", "water_level_m")
_NO_SUBSIDENCE = Text(
    "wide-area subsidence is not given, and is taken as 0 m", "広域地盤沈降量は未指定のため 0 m としました"
)
_TOO_LOW = Text(
    "the crest is below the water level before it settles", "沈下を見込む前の天端が照査外水位を下回っています"
)
_NEEDS_ANALYSIS = Text(
    "screening cannot clear the levee; it needs a deformation analysis",
    "簡易判定では安全を確認できません。変形解析が必要です",
)
_BODY = Text("the levee body could liquefy", "堤体が液状化するおそれがあります")


class Settlement(NamedTuple):
    amount_m: float
    method: str
    reason: Text
    rests_on: tuple[str, ...]  # unverified values


def screen(case: Case) -> Outcome:
    performance, notes = performance_of(case.structure)
    if case.subsidence_m is None:
        notes += (Assumption("subsidence", _NO_SUBSIDENCE),)
    checks, settlements = [], []
    for requirement, motion, _ in required_checks(case, performance):
        settlement = _settlement(case, motion)
        checks.append(_check_crest(case, requirement, motion, settlement))
        settlements += [settlement] if settlement else []
    if not settlements:
        return Outcome(performance, tuple(checks), notes)
    names = dict.fromkeys(name for settlement in settlements for name in settlement.rests_on)
    greatest = max(settlements)
    notes += tuple(map(case.unverified.note, names))
    return Outcome(performance, tuple(checks), notes, round(greatest.amount_m, 9), greatest.method)


def _check_crest(case: Case, requirement: Requirement, motion: Motion, settlement: Settlement | None) -> Check:
    levee, subsidence_m = case.structure, case.subsidence_m or 0.0
    crest_m, ground_m, water_m = levee.crest_el_m, levee.ground_el_m, levee.water_level_m

    def result(verdict: Verdict, message: Text, settled_m: float | None = None) -> Check:
        if settled_m is None or crest_m is None or ground_m is None or water_m is None:
            return Check(requirement, motion, None, verdict, message)
        demand_m, capacity_m = max(water_m + subsidence_m - ground_m, 0.0), crest_m - settled_m - ground_m
        return Check(requirement, motion, None, verdict, message, round(demand_m, 9), round(capacity_m, 9), "m")

    if crest_m is not None and water_m is not None and round(crest_m - subsidence_m - water_m, 9) < 0:
        return result(Verdict.NG, _TOO_LOW, 0.0)
    if settlement is None or crest_m is None or water_m is None:
        return result(Verdict.INCOMPLETE, _lacking(case))
    if round(crest_m - settlement.amount_m - subsidence_m - water_m, 9) >= 0:
        return result(Verdict.OK, settlement.reason, settlement.amount_m)
    return result(Verdict.REVIEW, joined([settlement.reason, _NEEDS_ANALYSIS]), settlement.amount_m)


def _lacking(case: Case) -> Text:
    columns = Structure.columns()
    missing = [name for name in _LEVELS if getattr(case.structure, name) is None]
    texts = [Text(f"{name} is not given", f"{columns[name].ja}が未記入です") for name in missing]
    return joined(texts if isinstance(case.site, Site) else [*texts, case.site])


def _settlement(case: Case, motion: Motion) -> Settlement | None:
    """No settlement where nothing can liquefy, else the most that any levee settles."""
    site, crest_m, ground_m = case.site, case.structure.crest_el_m, case.structure.ground_el_m
    if not isinstance(site, Site) or crest_m is None or ground_m is None:
        return None
    liquefaction = site.liquefaction[motion]
    if liquefaction.occurs:
        fl = min(liquefaction.fl[liquefaction.fl >= 0])
        why = Text(f"the foundation liquefies (least FL {fl:.2f})", f"基礎地盤が液状化します（最小FL {fl:.2f}）")
    elif site.blind_spots:
        why = joined(site.blind_spots).at(Text("liquefaction cannot be ruled out", "液状化を否定できません"))
    elif body_could_liquefy(site, crest_m, ground_m, case.unverified):
        why = _BODY
    else:
        why = Text("nothing can liquefy, so the crest does not settle", "液状化する土層がないため、天端は沈下しません")
        return Settlement(0.0, "no_liquefaction", why, ("body_saturated_m", "body_saturated_ratio"))
    amount_m = practice.greatest_settlement_m(crest_m - ground_m, case.unverified)
    bound = Text(f"the crest settles at most {amount_m:.2f} m", f"天端の沈下量は最大で{amount_m:.2f} mです")
    return Settlement(amount_m, "screening", joined([why, bound]), ("screening_ratio",))


@clause("H28 II 6.3", grade=Grade.OWN)
def body_could_liquefy(site: Site, crest_el_m: float, ground_el_m: float, unverified: Unverified) -> bool:
    """Measure the sandy fill below the boring's water table. Fill that the boring does not log counts as sandy."""
    borehole = site.borehole
    top_el_m = ground_el_m if borehole.elevation_m is None else borehole.elevation_m
    water_el_m = min(top_el_m - (borehole.water_depth_m or 0.0), crest_el_m)
    sandy_m = max(water_el_m - max(top_el_m, ground_el_m), 0.0)
    for piece in (site.profile.drilled or profile_of(borehole)).slices:
        upper_m, lower_m = min(top_el_m - piece.top_m, water_el_m), top_el_m - piece.bottom_m
        if piece.material.can_liquefy:
            sandy_m += max(upper_m - (lower_m if is_fill(piece.layer.name) else max(lower_m, ground_el_m)), 0.0)
    return practice.body_can_liquefy(sandy_m, crest_el_m - ground_el_m, unverified)
