"""A gate, sluiceway or weir as a whole: each result that several checks need, worked out once."""

from collections.abc import Iterator, Sequence
from functools import cache

from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.messages import Text, joined
from kasen_geo.structures.case import Case
from kasen_geo.structures.concrete import SENSES
from kasen_geo.structures.gate.column import Column
from kasen_geo.structures.gate.loads import Loading, sense_label
from kasen_geo.structures.gate.vibration import Seat, Vibration
from kasen_geo.structures.members.culverts import Span
from kasen_geo.structures.members.foundations import Base
from kasen_geo.structures.members.leaves import POSITION_LABELS, Position
from kasen_geo.structures.members.piers import Pier
from kasen_geo.structures.surroundings import Surroundings

_FIXED_ON_CULVERT = Text(
    "columns on the culvert are taken as fixed there, as the levee holds it",
    "函渠上の門柱は、函渠が堤体に拘束されるため基部を固定としました",
)


class Works(Surroundings):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.loading, self.vibration, self.column = cache(self._loading), cache(self._vibration), cache(self._column)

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
            seat = Seat(flexibility / share, base.underside_el_m, share * base.weight_kn)
        else:
            self.sheet.note("period", _FIXED_ON_CULVERT.at(pier.row.pier))
        return Vibration(loading, seat, cracked, self.sheet.unverified)

    def _column(self, pier: Pier, direction: Direction, position: Position, motion: Motion, sense: int) -> Column:
        loading, excitation, sheet = self.loading(pier, direction, position), self.excitation(motion), self.sheet
        vibration = self.vibration(loading, motion != Motion.L1)
        sheet.rests_on(*["h24_kh10_tail"] * excitation.needs_lost_branch(vibration.periods_s[1]))
        backfill = loading.backfill(self.groundwater_m, sheet)
        standing = loading.standing(backfill, motion, excitation.khg, sense, sheet)
        return Column(loading, excitation, vibration, sense, backfill, standing, self.performance, sheet.unverified)
