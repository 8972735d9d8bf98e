"""A pier under one motion: its checks, and what it passes down (H24 IV 4.4.1 and 4.5.1)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.guideline import ductility
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.ductility import Failure
from kasen_geo.guideline.h24 import gates
from kasen_geo.guideline.terms import Direction, Motion, Performance
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.mechanics.forces import Forces
from kasen_geo.messages import Text
from kasen_geo.structures.backfill import Backfill
from kasen_geo.structures.concrete import FOR_STRENGTH
from kasen_geo.structures.excitation import Excitation
from kasen_geo.structures.findings import Comparison, Item, Page, blank
from kasen_geo.structures.gate.loads import Loading
from kasen_geo.structures.gate.strength import Strength, strength_of
from kasen_geo.structures.gate.stresses import stresses
from kasen_geo.structures.gate.vibration import Response, Vibration
from kasen_geo.structures.hinge import BRITTLE, FAILURES, FOR_DUCTILITY, ductility_steps, residual_steps
from kasen_geo.structures.members.piers import Segment
from kasen_geo.structures.verdict import Step

STRESS, CAPACITY, RESIDUAL = ITEMS = tuple(
    Item("column", name) for name in ("column_stress", "horizontal_capacity", "residual_displacement")
)


class Tier(NamedTuple):
    """A segment at level 2. Forces are equivalent ones at the deck, or shears if it fails in shear."""

    segment: Segment
    strength: Strength
    failure: Failure
    weight_kn: float
    capacity_kn: float  # what the standing loads leave for inertia
    yield_m: float
    working: tuple[Step, ...]


@dataclass(frozen=True)
class Column:
    """Shaken in one sense."""

    loading: Loading
    excitation: Excitation
    vibration: Vibration
    sense: int
    backfill: Backfill | None
    standing: Forces
    performance: Performance
    unverified: Unverified

    @cached_property
    def responses(self) -> list[Response]:
        return self.vibration.responses(self.excitation)

    @property
    def elastic_kh(self) -> float:
        return self.excitation.kh(self.responses[0].standard)

    @cached_property
    def _coefficients(self) -> Floats:
        """The seismic coefficient on each mass."""
        masses = self.loading.burden.masses
        found = np.where(
            masses.at_m > self.loading.pier.bottom_el_m, self.elastic_kh, max(self.elastic_kh, self.excitation.khg)
        )
        for tier in self._tiers[::-1] if self.excitation.motion != Motion.L1 else ():
            acting_kn = self._equivalent_kn(masses * found, tier.segment, tier.strength, tier.failure)
            if acting_kn > tier.capacity_kn:
                khp = gates.foundation_coefficient(tier.capacity_kn, tier.weight_kn)
                found = np.where(
                    masses.at_m > tier.segment.bottom_el_m, found * khp * tier.weight_kn / acting_kn, found
                )
        return found

    @property
    def inertia(self) -> Forces:
        """Elastic, or at khp above each segment that yields."""
        return self.loading.burden.masses * (self.sense * self._coefficients)

    def coefficient_at(self, level_m: float) -> float:
        return float(self._coefficients[np.abs(self.loading.burden.masses.at_m - level_m).argmin()])

    @property
    def is_strong(self) -> bool:
        """Whether its foot, where it would otherwise protect the foundation, has strength to spare."""
        tier = self._tiers[0]
        return tier.capacity_kn >= self.unverified.strong_pier * self._design(0)[-1].value * tier.weight_kn

    def check_stresses(self, pages: Sequence[Page]) -> None:
        for page, segment, response in zip(pages, self.loading.pier.segments, self.responses, strict=True):
            with page.doubting(response.doubt).owing(STRESS) as own:
                own.sheet.rests_on("web_crushing")
                pushes = self.standing + self.loading.burden.masses * (self.sense * response.standard)
                for one in stresses(self.loading, segment, pushes, self.unverified):
                    own.add(STRESS, one._replace(working=(*response.working, *one.working)))

    @clause("H24 IV 4.5.1", equation="解4.5.1, 解4.5.2, 解4.5.3")
    def check_capacity(self, pages: Sequence[Page]) -> None:
        """kh W within Pa; the residual displacement within h/100 and, for performance 2, short of jamming the gate."""
        leaning = 0.0
        for at, (page, tier, response) in enumerate(zip(pages, self._tiers, self.responses, strict=True)):
            page.sheet.rests_on(*FOR_STRENGTH, *FOR_DUCTILITY, *["cut_off_margin"] * self._is_cut_off(at))
            design, residual = self._design(at), self._residual(at)
            page = page.doubting(response.doubt).doubting(
                BRITTLE if tier.strength.brittle and residual[-1].value else None
            )
            working = (*response.working, *tier.strength.working, *tier.working)
            demand = Step("P", design[-1].value * tier.weight_kn, "kN", "k_h * W")
            remark = FAILURES[tier.failure]
            page.add(
                CAPACITY,
                Comparison("inertia", demand.value, tier.capacity_kn, "kN", (*working, *design, demand), remark),
            )

            height_m, residual_m = self.loading.pier.row.deck_el_m - tier.segment.bottom_el_m, residual[-1].value
            limit = Step("delta_Ra2", gates.repairable_residual_m(height_m), "m", "h / 100")
            working += residual
            page.add(RESIDUAL, Comparison("residual", 1000 * residual_m, 1000 * limit.value, "mm", (*working, limit)))
            below, leaning = Step("theta_below", leaning, "rad"), leaning + residual_m / height_m
            if self.performance == Performance.FUNCTIONAL:
                angle = Step("theta_R", leaning, "rad", "theta_below + delta_R / h")
                page.add(RESIDUAL, self._jamming(page, (*working, below, angle)))

    def _jamming(self, page: Page, working: tuple[Step, ...]) -> Comparison:
        leaf = self.loading.pier.leaf.row
        column = "slot_clearance_mm" if self.loading.direction == Direction.ALONG_FLOW else "side_clearance_mm"
        if (clearance_mm := getattr(leaf, column)) is None:
            return Comparison("jamming", working[-1].value, blank(leaf, column), "rad", working)
        if leaf.roller_spacing_m is None:
            text = Text("the rollers are taken at the top and foot of the leaf", "ローラ間隔は扉高としました")
            page.sheet.note("roller_spacing_m", text.at(leaf.gate))
        spacing_m = leaf.roller_spacing_m or leaf.height_m
        limit = Step("theta_a", gates.jamming_angle_rad(clearance_mm / 1000, spacing_m), "rad", "clearance / rollers")
        steps = Step("clearance", clearance_mm / 1000, "m"), Step("rollers", spacing_m, "m"), limit
        return Comparison("jamming", working[-1].value, limit.value, "rad", (*working, *steps))

    @cached_property
    def _tiers(self) -> list[Tier]:
        return [self._tier(segment) for segment in self.loading.pier.segments]

    @clause("H24 IV 4.5.1", grade=Grade.OWN)
    def _tier(self, segment: Segment) -> Tier:
        """W is the weight at the deck that has the moment of them all: Wu + 0.5 Wp for a plain column.

        The mode of failure compares the true shear at the flexural strength, which exceeds Pu where weight sits low.
        """
        strength = strength_of(self.loading, segment, self.excitation.motion, self.sense, self.unverified)
        masses, standing = self.loading.burden.masses, self.standing * self.sense
        by_moment, by_shear, held_kn, held_shear_kn = (
            self._equivalent_kn(forces, segment, strength, failure)
            for forces in (masses, standing)
            for failure in (Failure.FLEXURE, Failure.SHEAR)
        )
        at_yield_kn = held_shear_kn + (strength.flexure_kn - held_kn) * by_shear / by_moment
        failure = ductility.failure_mode(at_yield_kn, strength.cyclic_shear_kn, strength.shear_kn)
        if failure == Failure.SHEAR:
            weight = Step("W", by_shear, "kN", "W_all")
            left_kn = strength.shear_kn - held_shear_kn
            formula = "P_s0 - S_0"
        else:
            weight, left_kn, formula = Step("W", by_moment, "kN", "W_M"), strength.flexure_kn - held_kn, "P_u - P_0"
        yield_m = strength.flexure_kn * self.vibration.deck_m_per_g / by_moment
        working = (
            *(Step("W_M", by_moment, "kN"), Step("W_all", by_shear, "kN")),
            *(Step("P_0", held_kn, "kN"), Step("S_0", held_shear_kn, "kN")),
            Step("S_y", at_yield_kn, "kN", "S_0 + (P_u - P_0) * W_all / W_M"),
            *(weight, Step("P_a", max(left_kn, 0.0), "kN", f"max({formula}, 0)"), Step("delta_y", yield_m, "m")),
        )
        return Tier(segment, strength, failure, weight.value, max(left_kn, 0.0), yield_m, working)

    def _equivalent_kn(self, forces: Forces, segment: Segment, strength: Strength, failure: Failure) -> float:
        above = forces.above(segment.bottom_el_m)
        if failure == Failure.SHEAR:
            return above.total_kn
        levers_m = np.minimum(above.at_m - segment.bottom_el_m, strength.lever_m)
        return float(above.kn @ levers_m) / min(self.loading.pier.row.deck_el_m - segment.bottom_el_m, strength.lever_m)

    def _is_cut_off(self, at: int) -> bool:
        """Whether it differs from the segment below only in its bars."""
        below, own = self.loading.pier.segments[at - 1], self.loading.pier.segments[at]
        same = (below.section.outline, below.row.column_count) == (own.section.outline, own.row.column_count)
        return at > 0 and same and not own.portal_beam(self.loading.direction)

    def _protected(self, at: int) -> Iterator[float]:
        """The most that the hinges below a cut-off let through, with the margin that it needs over them."""
        while self._is_cut_off(at):
            at -= 1
            if (tier := self._tiers[at]).failure == Failure.FLEXURE and not self._is_cut_off(at):
                yield self.unverified.cut_off_margin * tier.capacity_kn / tier.weight_kn

    def _coefficient(self, at: int, symbol: str, cs: float) -> Step:
        return Step(symbol, min([self.excitation.kh(self.responses[at].standard, cs), *self._protected(at)]))

    def _design(self, at: int) -> tuple[Step, ...]:
        """Ends with kh. A cut-off has no ductility."""
        tier = self._tiers[at]
        if tier.failure != Failure.FLEXURE or self._is_cut_off(at):
            return Step("mu_a", 1.0), Step("c_s", 1.0), self._coefficient(at, "k_h", 1.0)
        steps = ductility_steps(
            tier.yield_m, tier.strength.plastic_m, self.excitation.motion, self.performance, self.unverified
        )
        return *steps, self._coefficient(at, "k_h", steps[-1].value)

    def _residual(self, at: int) -> tuple[Step, ...]:
        tier, elastic = self._tiers[at], self._coefficient(at, "k_e", 1.0)
        return elastic, *residual_steps(elastic.value * tier.weight_kn, tier.capacity_kn, tier.yield_m, self.unverified)
