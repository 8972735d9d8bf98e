"""The ground, the water and the shaking around a structure with members: each worked out once."""

from functools import cache, cached_property
from math import inf

from kasen_geo.ground.site import Site
from kasen_geo.ground.subgrade import Subgrade, Subgrades, subgrades
from kasen_geo.guideline.terms import Direction, Motion, Performance
from kasen_geo.messages import Text, joined
from kasen_geo.structures import foundation
from kasen_geo.structures.case import Case
from kasen_geo.structures.excitation import Excitation
from kasen_geo.structures.findings import Lacking, Sheet
from kasen_geo.structures.foundation.piled import Piled
from kasen_geo.structures.foundation.spread import Spread
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.members.foundations import Base
from kasen_geo.structures.register import not_given
from kasen_geo.structures.siting import surface_el_m


class Surroundings:
    """Whatever lacks input raises `Lacking`, each time that it is asked for."""

    def __init__(self, case: Case, members: Assembly, performance: Performance, sheet: Sheet) -> None:
        self.case, self.members, self.performance, self.sheet = case, members, performance, sheet
        self.excitation, self.grounds, self.support = (
            cache(self._excitation),
            cache(self._grounds),
            cache(self._support),
        )

    @property
    def site(self) -> Site:
        if isinstance(self.case.site, Text):
            raise Lacking(self.case.site)
        return self.case.site

    def level_m(self, column: str) -> float:
        """From the register."""
        level_m: float | None = getattr(self.case.structure, column)
        if level_m is None:
            raise Lacking(joined(not_given(column)))
        return level_m

    @property
    def water_m(self) -> float:
        return self.level_m("water_level_m")

    @property
    def groundwater_m(self) -> float:
        """The boring's level; infinite if it has none."""
        hole = self.site.borehole
        return inf if hole.elevation_m is None or hole.water_depth_m is None else hole.elevation_m - hole.water_depth_m

    @cached_property
    def firm(self) -> Subgrade:
        if (level_m := surface_el_m(self.case.structure, self.members)) is None:
            raise Lacking(joined(not_given("ground_el_m")))
        return foundation.ground_under(self.site, level_m)

    def _excitation(self, motion: Motion) -> Excitation:
        return Excitation(motion, self.site, self.members.spectra, self.sheet.unverified)

    def _grounds(self, motion: Motion) -> Subgrades:
        return subgrades(self.site, self.firm, motion, self.sheet.unverified)

    def _support(self, base: Base, direction: Direction) -> Spread | Piled:
        return foundation.support_of(base, direction, self.firm, self.sheet.unverified)
