"""The checks of a pump station's foundation (R6 V 5.4.2 and 5.5.2, H24 V 4.4.2 and 4.5.2)."""

import numpy as np

from kasen_geo.guideline import ductility, foundation
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Motion
from kasen_geo.mechanics.springs import State
from kasen_geo.messages import Text
from kasen_geo.structures.findings import Comparison, Item, Page, limit
from kasen_geo.structures.foundation import actions
from kasen_geo.structures.foundation.piled import HOW, yielding
from kasen_geo.structures.foundation.spread import ROCKS, SLIDES
from kasen_geo.structures.pump.analysis import Analysis
from kasen_geo.structures.pump.bedding import OnGround, OnPiles
from kasen_geo.structures.verdict import Step

DUCTILITY, SHEAR = Item("foundation", "ductility"), Item("foundation", "shear")
ITEMS = (*actions.ITEMS, DUCTILITY, SHEAR)
_IN_THE_BODY = Text("the slab is checked with the body", "底版は機場本体の部材として照査します")


def check_footing(page: Page, analysis: Analysis) -> None:
    bed = analysis.bed
    if isinstance(bed, OnGround):
        page.waive(_IN_THE_BODY, actions.STRESS, SHEAR)
    if page.motion == Motion.L1:
        _stability(page, analysis)
        return
    working, how = _of_ground(analysis, bed) if isinstance(bed, OnGround) else _of_piles(analysis, bed)
    _ductility(page, analysis, (*analysis.working, *working), how)


@clause("R6 V 5.4.2; H24 V 4.4.2")
def _stability(page: Page, analysis: Analysis) -> None:
    """As for a gate, under what the soil beside the block leaves to the foundation."""
    bed, state, ground = analysis.bed, analysis.shaken, analysis.shake.ground
    most_mm = analysis.shake.block.row.sway_limit_mm or foundation.ALLOWABLE_SWAY_MM
    if isinstance(bed, OnGround):
        bed.footing.level_1(page, ground, bed.action(state)._replace(working=analysis.working), most_mm)
    else:
        bed.piled.check_elastic(page, ground, bed.piles.forces(state), bed.sway_m(state), analysis.working, most_mm)


@clause("R6 V 5.5.2; H24 V 4.5.2")
def _ductility(page: Page, analysis: Analysis, working: tuple[Step, ...], how: Text) -> None:
    """R6 has the user's limit. H24 allows no yield, unless the ground liquefies. And shear in the piles."""
    bed, mu, is_r6 = analysis.bed, working[-1].value, page.requires(DUCTILITY)
    may_yield = isinstance(bed, OnPiles) and bed.piled.is_weakened(analysis.shake.ground)
    if is_r6:
        page.add(
            DUCTILITY,
            Comparison("ductility", mu, limit(analysis.shake.block.row, "foundation_limit"), "", working, how),
        )
    else:
        page.add(
            actions.YIELD,
            Comparison("ductility", mu, foundation.ALLOWABLE_DUCTILITY if may_yield else 1.0, "", working, how),
        )
    if not is_r6 and may_yield:
        tilt = abs(analysis.tilt(analysis.shaken))
        page.add(actions.YIELD, Comparison("tilt", tilt, foundation.ALLOWABLE_TILT_RAD, "rad", working))
    if isinstance(bed, OnPiles):
        page.sheet.rests_on(*bed.piled.unverified_names)
        found = bed.piled.shear(float(bed.piles.forces(analysis.shaken).shears_kn.max()), page.motion)
        page.add(SHEAR if is_r6 else actions.YIELD, found._replace(working=(*analysis.working, *found.working)))


@clause("R6 V 5.5.2", grade=Grade.OWN)
def _of_ground(analysis: Analysis, bed: OnGround) -> tuple[tuple[Step, ...], Text]:
    """The slip of the slab over that at which it slides; or, by equal energy, from the pressure over the bearing."""
    action = bed.action(analysis.shaken)
    pushed = Step("H_e", bed.elastic_push_kn(analysis.shaken), "kN")
    sliding = Step("mu_H", pushed.value / max(bed.friction_kn, 1.0), "", "H_e / max(H_u, 1)")
    crushing = Step("r_q", bed.footing.crushing(analysis.shake.ground, action))
    rocking = Step("mu_q", crushing.value, "", "r_q")
    if crushing.value > 1:
        rocking = Step("mu_q", ductility.response_ductility(crushing.value), "", "(r_q ** 2 + 1) / 2")
    mu = Step("mu_F", max(sliding.value, rocking.value), "", "max(mu_H, mu_q)")
    working = *action.steps, pushed, Step("H_u", bed.friction_kn, "kN"), sliding, crushing, rocking, mu
    return working, SLIDES if sliding.value > rocking.value else ROCKS


@clause("R6 V 5.5.2", grade=Grade.OWN)
def _of_piles(analysis: Analysis, bed: OnPiles) -> tuple[tuple[Step, ...], Text]:
    """The slab's travel from the tips over that at yield, and at least the earthquake over the share that it took.

    Short of yield it is how near the piles have come to it.
    """
    usages = yielding(bed.piles, bed.curvatures, analysis.shaken)
    if max(usages) <= 1:
        steps = Step("r_phi", usages[0]), Step("r_N", usages[1]), Step("mu_F", max(usages), "", "max(r_phi, r_N)")
        return steps, HOW[int(np.argmax(usages))]
    at_yield, (_, _, _, sense, moved) = (
        analysis.where(lambda one: max(yielding(bed.piles, bed.curvatures, one))),
        analysis.shake,
    )
    levels_m = bed.piled.underside_el_m - np.array([bed.piled.reach_m, 0.0])
    ground_m = float(np.diff(moved.moved_at(levels_m))[0]) if moved else 0.0

    def travel_m(state: State) -> float:
        return abs(sense * (bed.sway_m(state) - bed.sway_m(analysis.settled)) + state.factor * ground_m)

    last_m, first_m, share = travel_m(analysis.shaken), max(travel_m(at_yield), 1e-6), max(at_yield.factor, 1e-3)
    mu = Step("mu_F", max(last_m / first_m, 1 / share), "", "max(delta_F / delta_Fy, 1 / lambda_y)")
    steps_at_yield = Step("delta_F", last_m, "m"), Step("delta_Fy", first_m, "m"), Step("lambda_y", share), mu
    return steps_at_yield, HOW[int(np.argmax(yielding(bed.piles, bed.curvatures, at_yield)))]
