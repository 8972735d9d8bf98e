"""The ground, the water and the shaking around a structure with members: each worked out once."""

from collections.abc import Iterable
from functools import cache, cached_property
from math import inf

from kasen_geo.ground.site import Site
from kasen_geo.ground.subgrade import Subgrade, Subgrades, subgrades
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.messages import Text, joined
from kasen_geo.structures import foundation
from kasen_geo.structures.case import Case, Figure, Outcome
from kasen_geo.structures.excitation import Excitation
from kasen_geo.structures.findings import Lacking, Sheet
from kasen_geo.structures.foundation.piled import Piled
from kasen_geo.structures.foundation.spread import Spread
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.members.foundations import Base
from kasen_geo.structures.register import not_given
from kasen_geo.structures.required import performance_of, required_checks
from kasen_geo.structures.siting import surface_el_m


class Surroundings:
    """Whatever lacks input raises `Lacking`, each time that it is asked for."""

    def __init__(self, case: Case) -> None:
        self.case, self.members = case, case.members if isinstance(case.members, Assembly) else Assembly()
        self.edition = case.structure.governing_edition
        self.performance, self._notes = performance_of(case.structure)
        self.sheet = Sheet(required_checks(case, self.performance), case.unverified)
        self.excitation, self.grounds, self.support = (
            cache(self._excitation),
            cache(self._grounds),
            cache(self._support),
        )

    def outcome(self, figures: Iterable[Figure] = ()) -> Outcome:
        drawn = tuple(figures)
        return Outcome(
            self.performance, tuple(self.sheet.checks()), (*self._notes, *self.sheet.assumptions()), figures=drawn
        )

    def lacking(self, rows: Text) -> Outcome:
        """Every check is incomplete: for want of these rows, or because one of them was refused."""
        why = self.case.members if isinstance(self.case.members, Text) else rows
        self.sheet.lack(joined([why, self.case.site]) if isinstance(self.case.site, Text) else why)
        return self.outcome()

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
        return foundation.ground_under(self.site, level_m, self.sheet)

    def _excitation(self, motion: Motion) -> Excitation:
        return Excitation(motion, self.site, self.edition, self.members.spectra, self.sheet.unverified)

    def _grounds(self, motion: Motion) -> Subgrades:
        return subgrades(self.site, self.firm, motion, self.sheet.unverified)

    def _support(self, base: Base, direction: Direction) -> Spread | Piled:
        return foundation.support_of(base, direction, self.firm, self.sheet.unverified)
