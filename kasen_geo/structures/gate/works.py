"""A gate, sluiceway or weir as a whole: each result that several checks need, worked out once."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from math import inf

from kasen_geo.ground.site import Site
from kasen_geo.ground.subgrade import Subgrade, Subgrades, subgrades
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Direction, Motion, Performance
from kasen_geo.messages import Text, joined
from kasen_geo.structures import foundation
from kasen_geo.structures.case import Case
from kasen_geo.structures.concrete import SENSES
from kasen_geo.structures.excitation import Excitation
from kasen_geo.structures.findings import Lacking, Sheet
from kasen_geo.structures.foundation.piled import Piled
from kasen_geo.structures.foundation.spread import Spread
from kasen_geo.structures.gate.column import Column
from kasen_geo.structures.gate.loads import Loading, sense_label
from kasen_geo.structures.gate.transfer import slab_weight_kn
from kasen_geo.structures.gate.vibration import Seat, Vibration
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.members.culverts import Span
from kasen_geo.structures.members.foundations import Base
from kasen_geo.structures.members.leaves import POSITION_LABELS, Position
from kasen_geo.structures.members.piers import Pier
from kasen_geo.structures.register import not_given
from kasen_geo.structures.siting import surface_el_m

_FIXED_ON_CULVERT = Text(
    "columns on the culvert are taken as fixed there, as the levee holds it",
    "函渠上の門柱は、函渠が堤体に拘束されるため基部を固定としました",
)


class Works:
    """Whatever lacks input raises `Lacking`, each time that it is asked for."""

    def __init__(self, case: Case, members: Assembly, performance: Performance, sheet: Sheet) -> None:
        self.case, self.members, self.performance, self.sheet = case, members, performance, sheet
        self.excitation, self.grounds = cache(self._excitation), cache(self._grounds)
        self.support, self.loading = cache(self._support), cache(self._loading)
        self.vibration, self.column = cache(self._vibration), cache(self._column)

    @property
    def site(self) -> Site:
        if isinstance(self.case.site, Text):
            raise Lacking(self.case.site)
        return self.case.site

    @property
    def water_m(self) -> float:
        if self.case.structure.water_level_m is None:
            raise Lacking(joined(not_given("water_level_m")))
        return self.case.structure.water_level_m

    @cached_property
    def firm(self) -> Subgrade:
        if (level_m := surface_el_m(self.case.structure, self.members)) is None:
            raise Lacking(joined(not_given("ground_el_m")))
        return foundation.ground_under(self.site, level_m)

    def on(self, seat: Base | Span) -> list[Pier]:
        return [pier for pier in self.members.piers if pier.seat == seat]

    def cases(self, piers: Sequence[Pier], direction: Direction, motion: Motion) -> Iterator[tuple[Text, list[Column]]]:
        """Each sense, with the gates all closed or all raised, as far as they can be."""
        for position in (one for one in Position if any(one in pier.leaf.row.positions for pier in piers)):
            for sense in SENSES:
                columns = [
                    self.column(pier, direction, pier.leaf.row.position or position, motion, sense) for pier in piers
                ]
                yield joined([POSITION_LABELS[position], sense_label(direction, sense)]), columns

    def _excitation(self, motion: Motion) -> Excitation:
        excitation = Excitation(motion, self.site, self.members.spectra, self.sheet.unverified)
        for spectrum in excitation.spectra:
            text = Text(
                f"{motion} is the site's own (H24 I 4.1); khg = {excitation.khg:g} is at least the table's",
                f"{motion} は地点固有の地震動です（共通編4.1）。khg = {excitation.khg:g} は表の値以上としています",
            )
            self.sheet.note("site_motion", text.at(spectrum.source))
        return excitation

    def _grounds(self, motion: Motion) -> Subgrades:
        return subgrades(self.site, self.firm, motion, self.sheet.unverified)

    def _support(self, base: Base, direction: Direction) -> Spread | Piled:
        return foundation.support_of(base, direction, self.firm, self.sheet.unverified)

    def _loading(self, pier: Pier, direction: Direction, position: Position) -> Loading:
        return Loading(pier, direction, position, self.water_m)

    @clause("H24 IV 4.2", grade=Grade.OWN)
    def _vibration(self, loading: Loading, cracked: bool) -> Vibration:
        """Piers on one slab share it and its springs by their weights. Level 2 takes the stiffness at first yield."""
        pier, base, direction, seat = loading.pier, loading.pier.seat, loading.direction, None
        if isinstance(base, Base):
            others = [self.loading(one, direction, one.leaf.row.position or loading.position) for one in self.on(base)]
            share = loading.burden.masses.total_kn / sum(one.burden.masses.total_kn for one in others)
            flexibility = self.support(base, direction).flexibility(self.firm)
            seat = Seat(flexibility / share, base.underside_el_m, share * slab_weight_kn(base))
        else:
            self.sheet.note("period", _FIXED_ON_CULVERT.at(pier.row.pier))
        return Vibration(loading, seat, cracked, self.sheet.unverified)

    def _column(self, pier: Pier, direction: Direction, position: Position, motion: Motion, sense: int) -> Column:
        loading, excitation, sheet = self.loading(pier, direction, position), self.excitation(motion), self.sheet
        vibration, hole = self.vibration(loading, motion != Motion.L1), self.site.borehole
        sheet.rests_on(*["h24_kh10_tail"] * excitation.needs_lost_branch(vibration.periods_s[1]))
        groundwater_m = (
            inf if hole.elevation_m is None or hole.water_depth_m is None else hole.elevation_m - hole.water_depth_m
        )
        backfill = loading.backfill(groundwater_m, sheet)
        standing = loading.standing(backfill, motion, excitation.khg, sense, sheet)
        return Column(loading, excitation, vibration, sense, backfill, standing, self.performance, sheet.unverified)
