"""Levees: the crest after the earthquake against the water level (H28 II 6.4, H24 II 4.3).

Demand and capacity are heights above the land-side ground: that of the water, and that of the settled crest. Wide-area
subsidence lowers the ground and the crest alike, so it adds to the water's.
"""

from functools import lru_cache

from kasen_geo.ground.site import Site
from kasen_geo.guideline.edition import Requirement
from kasen_geo.guideline.terms import LEVEL_2, Motion, StructureType
from kasen_geo.messages import Assumption, Text, joined
from kasen_geo.options import Effort
from kasen_geo.structures.case import Case, Method, Outcome, Settlement
from kasen_geo.structures.levee.analysed import Embankment
from kasen_geo.structures.levee.estimate import Estimate
from kasen_geo.structures.levee.screening import screened
from kasen_geo.structures.levee.strata import subsoil_of
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.register import not_given
from kasen_geo.structures.required import performance_of, required_checks
from kasen_geo.structures.shape import Shape
from kasen_geo.structures.verdict import Check, Step, Verdict
from kasen_geo.structures.water import NO_SUBSIDENCE

_LEVELS = ("crest_el_m", "ground_el_m", "water_level_m")
_TOO_LOW = Text(
    "the crest is below the water level before it settles", "沈下を見込む前の天端が照査外水位を下回っています"
)
_NEEDS_ANALYSIS = Text(
    "screening cannot clear the levee; it needs a deformation analysis",
    "簡易判定では安全を確認できません。変形解析が必要です",
)
_step = lru_cache(maxsize=4096, typed=True)(Step)  # a national run has millions of lines, and few that differ


def check(case: Case) -> Outcome:
    levee, (performance, notes) = case.structure, performance_of(case.structure)
    if case.subsidence_m is None:
        notes += (Assumption("subsidence", NO_SUBSIDENCE),)
    estimates = _first_stage(case)
    if isinstance(case.site, Site) and isinstance(case.shape, Shape) and _is_open(case, estimates):
        embankment, room_m = Embankment(levee, case.shape, case.site, case.unverified), _freeboard_m(case) or 0.0
        estimates = {motion: embankment.estimate(motion, room_m) for motion in estimates}
    checks = [
        _check_crest(case, requirement, motion, estimates.get(motion))
        for requirement, motion, _ in required_checks(case, performance)
    ]
    shown = [one.shown for one in estimates.values() if one.shown]
    greatest = max(shown, key=lambda one: one.amount_m) if len(shown) == len(LEVEL_2) else None
    return Outcome(
        performance,
        tuple(checks),
        tuple(dict.fromkeys([*notes, *(note for one in estimates.values() for note in one.notes)])),
        greatest.amount_m if greatest else None,
        greatest.method if greatest else None,
        (*shown, *(other for one in estimates.values() for other in one.others)),
        tuple(one.figure for one in estimates.values() if one.figure),
    )


def needs_analysis(case: Case) -> bool:
    return case.effort != Effort.NONE and isinstance(case.shape, Shape) and _is_open(case, _first_stage(case))


def can_be_recomputed(case: Case) -> bool:
    """For another shape or shaking. A levee can, unless a result is the user's own, for the design alone."""
    structure, members = case.structure, case.members
    is_given = structure.settlement_m is not None or (isinstance(members, Assembly) and bool(members.outside))
    return structure.type == StructureType.LEVEE and not is_given


def _first_stage(case: Case) -> dict[Motion, Estimate]:
    """The user's own settlement, or else screening's; none if the input for it is lacking."""
    levee, site = case.structure, case.site
    if (own_m := levee.settlement_m) is not None:
        said = Text(
            f"the settlement of {own_m:g} m is given in the register, and is not computed",
            f"沈下量{own_m:g} mは台帳の記入値で、計算したものではありません",
        )
        notes = (Assumption("settlement_m", said),)
        return {
            motion: Estimate(Settlement(motion, Method.USER, own_m), own_m, own_m, said, notes) for motion in LEVEL_2
        }
    if not isinstance(site, Site) or levee.crest_el_m is None or levee.ground_el_m is None:
        return {}
    subsoil = subsoil_of(levee, levee.crest_el_m, levee.ground_el_m, site, case.unverified)
    height_m = levee.crest_el_m - levee.ground_el_m
    return {motion: screened(site, subsoil, height_m, motion, case.unverified) for motion in LEVEL_2}


def _is_open(case: Case, estimates: dict[Motion, Estimate]) -> bool:
    """Whether the first stage leaves work for the second."""
    if not estimates or case.effort == Effort.NONE or case.structure.settlement_m is not None:
        return False
    room_m = _freeboard_m(case)
    return case.effort == Effort.ALL or (room_m is not None and any(0 <= room_m < e.most_m for e in estimates.values()))


def _freeboard_m(case: Case) -> float | None:
    """How far the crest may settle."""
    crest_m, water_m = case.structure.crest_el_m, case.structure.water_level_m
    return None if crest_m is None or water_m is None else round(crest_m - (case.subsidence_m or 0.0) - water_m, 9)


def _check_crest(case: Case, requirement: Requirement, motion: Motion, estimate: Estimate | None) -> Check:
    levee, room_m = case.structure, _freeboard_m(case)
    shown = estimate.shown if estimate else None

    def result(verdict: Verdict, messages: list[Text], settled_m: float | None) -> Check:
        check = Check(requirement, motion, None, verdict, joined(messages))
        if settled_m is None or room_m is None or levee.crest_el_m is None or levee.ground_el_m is None:
            return check
        working = _working(case, room_m, settled_m, shown if shown and shown.amount_m == settled_m else None)
        return check._replace(demand=working[-2].value, capacity=working[-1].value, unit="m", working=working)

    if room_m is not None and room_m < 0:
        return result(Verdict.NG, [_TOO_LOW], estimate.least_m if estimate else 0.0)
    if estimate is None or room_m is None:
        return result(Verdict.INCOMPLETE, _lacking(case), None)
    verdict = Verdict.OK if estimate.most_m <= room_m else Verdict.NG if estimate.least_m > room_m else Verdict.REVIEW
    reasons = [estimate.reason]
    if verdict == Verdict.REVIEW and shown and shown.method == Method.SCREENING:
        reasons += [_NEEDS_ANALYSIS, *_why_no_shape(case, "crest_width_m", "slope")]
    return result(verdict, reasons, shown.amount_m if shown else None)


def _working(case: Case, room_m: float, settled_m: float, found: Settlement | None) -> tuple[Step, ...]:
    """Ends with the demand and the capacity."""
    levee, subsidence_m = case.structure, case.subsidence_m or 0.0
    crest_m, ground_m, water_m = (getattr(levee, name) for name in _LEVELS)
    height_m, settling = crest_m - ground_m, [_step("S_e", settled_m, "m")]
    if found and found.method == Method.SCREENING:
        settling = [_step("r_s", case.unverified.screening_ratio), _step("S_e", settled_m, "m", "r_s * H_L")]
    elif found and found.shear_m is not None and found.reconsolidation_m is not None:
        settling[:0] = _step("S_shear", found.shear_m, "m"), _step("S_drain", found.reconsolidation_m, "m")
    return (
        *(_step("EL_c", crest_m, "m"), _step("EL_g", ground_m, "m"), _step("EL_w", water_m, "m")),
        *(_step("S_w", subsidence_m, "m"), _step("H_L", height_m, "m", "EL_c - EL_g"), *settling),
        _step("EL_after", round(crest_m - settled_m - subsidence_m, 9), "m", "EL_c - S_e - S_w"),
        _step("h_w", round(max(height_m - room_m, 0.0), 9), "m", "max(EL_w + S_w - EL_g, 0)"),
        _step("h_c", round(max(height_m - settled_m, 0.0), 9), "m", "max(H_L - S_e, 0)"),
    )


def _lacking(case: Case) -> list[Text]:
    levee = case.structure
    texts = not_given(*(name for name in _LEVELS if getattr(levee, name) is None))
    needs_site = isinstance(case.site, Text) and levee.settlement_m is None
    return [*texts, *_why_no_shape(case), *([case.site] if needs_site and isinstance(case.site, Text) else [])]


def _why_no_shape(case: Case, *names: str) -> list[Text]:
    if isinstance(case.shape, Shape):
        return []
    return [*not_given(*(name for name in names if getattr(case.structure, name) is None)), *filter(None, [case.shape])]
