"""Whether liquefaction lifts a block (R6 V 5.4.2 and 6.4.3)."""

from collections.abc import Sequence

import numpy as np

from kasen_geo.ground.subgrade import Subgrade
from kasen_geo.guideline import foundation
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Motion
from kasen_geo.structures import foundation as foundations
from kasen_geo.structures.concrete import SENSES
from kasen_geo.structures.findings import Comparison, Item, Page
from kasen_geo.structures.foundation.piled import Piled
from kasen_geo.structures.foundation.spread import FROM_THE_BORING, strengths
from kasen_geo.structures.members.blocks import Block
from kasen_geo.structures.pump.station import Station
from kasen_geo.structures.verdict import Step

ITEMS = Item("foundation", "uplift"), Item("body", "uplift")


def check_uplift(page: Page, station: Station, frames: Sequence[Block]) -> None:
    """Of the block that these frames describe."""
    item = ITEMS[page.motion != Motion.L1]
    with page.owing(item):
        if page.requires(item):
            grounds, page = station.grounds(page.motion), foundations.on_the_log(page, station.site)
            page = page.doubting(station.unequal_weights(frames[0]))
            page.sheet.rests_on("uplift_factor", *FROM_THE_BORING)
            page.add(item, _uplift(station, frames, grounds.shaken))
            if grounds.at_worst:
                foundations.with_blind_spots(page, station.site).add(item, _uplift(station, frames, grounds.at_worst))


@clause("R6 V 6.4.3", grade=Grade.UNVERIFIED)
def _uplift(station: Station, frames: Sequence[Block], ground: Subgrade) -> Comparison:
    """The weight, the friction of soil that does not liquefy and the piles hold 1.1 times the static and excess uplift.

    Firm soil under the slab can rise with it, so each depth down to its width is tried.
    """
    loadings, base, unverified = [station.loading(one) for one in frames], frames[0].base, station.sheet.unverified
    levels_m, area_m2 = ground.surface_el_m - ground.middles_m, loadings[0].area_m2
    under = ground.within(base.underside_el_m, min(base.row.along_m, base.row.across_m))
    faces_m = sum(
        one.width_m * (levels_m < min(one.grounds_m[side], one.top_el_m(side))) for one in loadings for side in SENSES
    )
    grip = foundation.wall_friction_kn_m2(ground.effective_kn_m2, *strengths(ground, unverified))
    gripping_kn = faces_m * grip * (1 - ground.ru) * np.diff(ground.edges_m)
    friction_kn = (gripping_kn.cumsum() - gripping_kn)[under]
    plug = ground.effective_kn_m2[under] - ground.effective_kn_m2[under][0]
    excess_kn = area_m2 * np.maximum((ground.ru * ground.effective_kn_m2)[under] - plug, 0)
    support = station.support(base, frames[0].row.direction)
    piles_kn = support.holding_kn(ground) if isinstance(support, Piled) else 0.0
    weight_kn, static_kn = min(one.weight_kn for one in loadings), max(one.uplift_kn for one in loadings)
    at = int(np.argmax((static_kn + excess_kn) / (weight_kn + friction_kn + piles_kn)))
    factor, holding_kn = unverified.uplift_factor, weight_kn + float(friction_kn[at]) + piles_kn
    working = (
        *(Step("EL_plane", levels_m[under][at], "m"), Step("r_u", ground.ru[under][at])),
        *(Step("U_s", static_kn, "kN"), Step("U_d", excess_kn[at], "kN"), Step("F_s", factor)),
        Step("U", factor * (static_kn + excess_kn[at]), "kN", "F_s * (U_s + U_d)"),
        *(Step("W_all", weight_kn, "kN"), Step("Q_s", friction_kn[at], "kN"), Step("Q_p", piles_kn, "kN")),
        Step("R", holding_kn, "kN", "W_all + Q_s + Q_p"),
    )
    return Comparison("uplift", working[5].value, holding_kn, "kN", working)
