"""Whether a foundation yields at level 2, and how far where it may (H24 IV 4.5.2)."""

from collections.abc import Callable

from kasen_geo.guideline import ductility, foundation
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.messages import Text
from kasen_geo.structures.findings import Comparison, Page
from kasen_geo.structures.foundation.actions import YIELD, Action
from kasen_geo.structures.verdict import Step

_STRONG = Text("it may yield, as the piers have strength to spare", "堰柱の耐力に十分な余裕があるため塑性化を考慮")
_LIQUEFIED = Text("it may yield, as the ground liquefies", "液状化が生じるため塑性化を考慮")


@clause("H24 IV 4.5.2", grade=Grade.UNVERIFIED)
def check_yield(
    page: Page, action: Action, factor: float, how: Text, liquefied: bool, tilt_at: Callable[[float], float]
) -> float:
    """`factor` on the pushes makes it yield. Beyond that its ductility is by equal energy, and is returned."""
    push_kn, yield_kn, standing_kn = action.push_kn, factor * action.push_kn, action.standing_kn
    working = (*action.steps, Step("H_y", yield_kn, "kN"))
    if factor >= 1 or not (liquefied or action.strong) or yield_kn <= max(standing_kn, 0.0):
        page.add(YIELD, Comparison("yield", push_kn, yield_kn, "kN", working, how))
        return 1.0
    page.sheet.rests_on("foundation_damping", *["strong_pier"] * (not liquefied))
    mu = ductility.response_ductility((action.elastic_kn - standing_kn) / (yield_kn - standing_kn))
    working += (
        Step("H_s", standing_kn, "kN"),
        Step("H_e", action.elastic_kn, "kN"),
        Step("mu_F", mu, "", "(max((H_e - H_s) / (H_y - H_s), 1) ** 2 + 1) / 2"),
    )
    page = page.under(how).under(_LIQUEFIED if liquefied else _STRONG)
    page.add(YIELD, Comparison("ductility", mu, foundation.ALLOWABLE_DUCTILITY, "", working))
    if mu <= foundation.ALLOWABLE_DUCTILITY:
        page.add(YIELD, Comparison("tilt", abs(tilt_at(mu)), foundation.ALLOWABLE_TILT_RAD, "rad", working))
    return min(mu, foundation.ALLOWABLE_DUCTILITY)
