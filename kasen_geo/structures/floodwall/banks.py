"""The two sides of a floodwall: their ground and water, and the ways in which it is shaken between them."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from kasen_geo.ground.site import Site
from kasen_geo.ground.subgrade import Subgrades, subgrades
from kasen_geo.guideline.clause import clause
from kasen_geo.guideline.terms import Motion
from kasen_geo.messages import Text, joined
from kasen_geo.structures import foundation
from kasen_geo.structures.case import Case
from kasen_geo.structures.findings import Page
from kasen_geo.structures.members.floodwalls import SheetPile, WallRow
from kasen_geo.structures.siting import Beside, siting_of
from kasen_geo.structures.surroundings import Surroundings
from kasen_geo.structures.verdict import Step
from kasen_geo.structures.water import NO_SUBSIDENCE

LAND, RIVER = SIDES = -1, 1
_TOWARD = {RIVER: Text("toward the river", "堤外向き"), LAND: Text("toward the land", "堤内向き")}
_LOW, _HIGH = Text("at low water", "低水位"), Text("at the checked water level", "照査外水位")
_LANDWARD = Text(
    "H24 III 4.2 shakes it toward the river alone, but it fails this way",
    "Ⅲ編4.2は堤外向きのみを規定していますが、この向きでは満足しません",
)


class Tide(NamedTuple):
    """A case of the loads."""

    sense: int
    water_el_m: dict[int, float]  # by side


class Banks(Surroundings):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.site_on, self.grounds_on = cache(self._site_on), cache(self._grounds_on)

    def ground_el_m(self, side: int) -> float:
        return self.level_m("ground_el_m" if side == LAND else "river_ground_el_m")

    @clause("H24 III 4.2")
    def tides(self, page: Page, row: WallRow | SheetPile) -> Iterator[tuple[Page, Tide]]:
        """Toward the river, at low and at high water; and toward the land too, if the river or its bed is higher."""
        high_m, land_m, bed_m = self.water_m, self.ground_el_m(LAND), self.ground_el_m(RIVER)
        low_m = min(bed_m if row.low_water_el_m is None else row.low_water_el_m, high_m)
        behind_m = min(max(self.groundwater_m if row.groundwater_el_m is None else row.groundwater_el_m, low_m), land_m)
        text = Text(
            f"low water is at {low_m:.2f} m, and the water table on the land side at {behind_m:.2f} m",
            f"低水位は{low_m:.2f} m、堤内側の地下水位は{behind_m:.2f} mとしました",
        )
        self.sheet.note("water", text.at(page.part or ""))
        for level_m, label in {low_m: _LOW, high_m: _HIGH}.items():
            yield page.under(joined([_TOWARD[RIVER], label])), Tide(RIVER, {LAND: behind_m, RIVER: level_m})
        if max(high_m, bed_m) > land_m:
            yield page.under(_TOWARD[LAND]).beyond_the_text(_LANDWARD), Tide(LAND, {LAND: behind_m, RIVER: high_m})

    @clause("H24 I 2.2, 3")
    def water_height(self, settlement_m: float) -> tuple[Step, ...]:
        """Ends with its height above the land, once the wall has sunk with the ground."""
        if self.case.subsidence_m is None:
            self.sheet.note("subsidence", NO_SUBSIDENCE)
        land_m, subsidence_m = self.ground_el_m(LAND), self.case.subsidence_m or 0.0
        height_m = self.water_m - land_m + subsidence_m + settlement_m
        return (
            *(Step("EL_water", self.water_m, "m"), Step("EL_land", land_m, "m")),
            *(Step("s_area", subsidence_m, "m"), Step("s_soil", settlement_m, "m")),
            Step("h_water", height_m, "m", "EL_water - EL_land + s_area + s_soil"),
        )

    def _site_on(self, side: int) -> Site:
        siting = siting_of(
            self.case.structure, self.members, self.site.zone, Beside(self.ground_el_m(side), side == RIVER)
        )
        return siting.site(self.site.borehole, self.sheet.unverified)

    def _grounds_on(self, side: int, motion: Motion) -> Subgrades:
        site = self.site_on(side)
        return subgrades(
            site, foundation.ground_under(site, self.ground_el_m(side), self.sheet), motion, self.sheet.unverified
        )
