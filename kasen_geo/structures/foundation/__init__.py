"""Foundations: every check of a footing or a pile group and of its slab, on each state of the ground."""

from collections.abc import Iterable, Iterator

import numpy as np

from kasen_geo.ground.site import NO_ELEVATION, Site
from kasen_geo.ground.subgrade import Subgrade, Subgrades, firm_subgrade, without_softest_clay
from kasen_geo.guideline.clause import clause
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Text, joined
from kasen_geo.structures.findings import Lacking, Page, Sheet
from kasen_geo.structures.foundation import actions, slab
from kasen_geo.structures.foundation.actions import Action
from kasen_geo.structures.foundation.piled import Piled
from kasen_geo.structures.foundation.slab import Bearing, Slab
from kasen_geo.structures.foundation.spread import Spread
from kasen_geo.structures.members.foundations import Base

ITEMS = (*actions.ITEMS, *slab.ITEMS)
FIRM, LIQUEFIED = Text("with no liquefaction", "液状化なし"), Text("with liquefaction", "液状化あり")
_IN_THE_SLAB = Text("the stresses of a spread footing are those of its slab", "直接基礎の応力度は床版の照査によります")


def ground_under(site: Site, surface_el_m: float, sheet: Sheet) -> Subgrade:
    if not site.profile.slices:
        raise Lacking(Text("the log ends above the foundation", "柱状図が基礎より上で終わっています"))
    firm = firm_subgrade(site, surface_el_m)
    if np.isnan(firm.n).any():
        raise Lacking(Text("the boring has no N values for the springs", "地盤ばねの算定に必要なN値がありません"))
    firm = without_softest_clay(firm, sheet.unverified)
    sheet.rests_on(*["softest_clay"] * (not firm.de.all()))
    return firm


def support_of(base: Base, direction: Direction, firm: Subgrade, unverified: Unverified) -> Spread | Piled:
    if base.pile:
        return Piled(base, direction, firm, unverified)
    row = base.row
    tested = None if row.cohesion_kn_m2 is None or row.friction_deg is None else (row.cohesion_kn_m2, row.friction_deg)
    return Spread(base.length_m(direction), base.length_m(direction.other), base.underside_el_m, unverified, tested)


@clause("H24 IV 4.5.2")
def states(page: Page, site: Site, grounds: Subgrades) -> Iterator[tuple[Page, Subgrade]]:
    """With and without liquefaction; the worse counts."""
    page = on_the_log(page, site)
    yield page.under(FIRM if grounds.liquefied else None), grounds.firm
    if grounds.liquefied:
        page.sheet.rests_on(*["de_level_1"] * (page.motion == Motion.L1))
        yield page.under(LIQUEFIED), grounds.liquefied
    if grounds.at_worst:
        yield with_blind_spots(page, site), grounds.at_worst


def on_the_log(page: Page, site: Site) -> Page:
    return page.doubting(NO_ELEVATION if site.borehole.elevation_m is None else None)


def with_blind_spots(page: Page, *sites: Site) -> Page:
    spots = joined(dict.fromkeys(spot for site in sites for spot in site.blind_spots))
    unseen = Text(f"with the blind spots liquefied ({spots.en})", f"未確認の区間が液状化する場合（{spots.ja}）")
    return page.under(unseen, bounding=True)


def note_short_log(page: Page, site: Site, ground: Subgrade, reached_el_m: float) -> None:
    if (logged_el_m := ground.surface_el_m - site.profile.depth_m) > reached_el_m:
        text = Text(
            f"the log ends at {logged_el_m:.1f} m, within reach of the foundation; its last soil is taken to run on",
            f"柱状図が基礎の影響範囲内（標高{logged_el_m:.1f} m）で終わるため、最下層が続くものとしました",
        )
        page.sheet.note("short_log", text.at(page.part or ""))


def check_foundation(
    page: Page,
    support: Spread | Piled,
    deck: Slab | None,
    site: Site,
    grounds: Subgrades,
    cases: Iterable[tuple[Text | None, Action]],
) -> list[tuple[Page, Bearing | None]]:
    """Gives the bearing in each case, or None where it was not found."""
    note_short_log(page, site, grounds.firm, support.underside_el_m - support.reach_m)
    is_level_1 = page.motion == Motion.L1
    instead = None if page.requires(slab.BENDING) else actions.STRESS if is_level_1 else actions.YIELD
    if isinstance(support, Spread) and deck and not instead:
        page.waive(_IN_THE_SLAB, actions.STRESS)
    items = ITEMS if deck else [item for item in actions.ITEMS if item != actions.STRESS]
    distinct: dict[tuple[float, ...], tuple[Text | None, Action]] = {}
    for label, action in cases:
        forward = action.forward()
        numbers = (
            *(value for load in sorted(forward.loads, key=lambda one: one[:5]) for value in load[:5]),
            *forward[2:],
        )
        distinct.setdefault(tuple(np.round(numbers, 3).tolist()), (label, forward))
    found: list[tuple[Page, Bearing | None]] = []
    for on_ground, ground in states(page, site, grounds):
        for label, action in distinct.values():
            bearing = None
            with on_ground.under(label).owing(*items) as case:
                bearing = (support.level_1 if is_level_1 else support.level_2)(case, ground, action)
                if deck:
                    with case.owing(*([instead] if instead else slab.ITEMS)):
                        deck.check(case, bearing, instead)
            found.append((case, bearing))
    return found
