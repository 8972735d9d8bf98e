"""Verdicts, and the result of one check."""

from collections.abc import Iterable
from enum import StrEnum
from math import inf
from typing import NamedTuple

from kasen_geo.guideline.edition import Requirement
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.messages import Text


class Verdict(StrEnum):
    """Worst first."""

    NG = "ng"
    REVIEW = "review"
    INCOMPLETE = "incomplete"
    OK = "ok"

    @property
    def rank(self) -> int:
        return _RANKS[self]


_RANKS = {verdict: rank for rank, verdict in enumerate(Verdict)}
LABELS = {
    Verdict.NG: Text("NG", "NG"),
    Verdict.REVIEW: Text("Review", "要検討"),
    Verdict.INCOMPLETE: Text("Incomplete", "入力不足"),
    Verdict.OK: Text("OK", "OK"),
}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Where nothing was checked, nothing is ok."""
    return min(verdicts, key=lambda verdict: verdict.rank, default=Verdict.INCOMPLETE)


class Step(NamedTuple):
    """A line of a calculation. Its formula is arithmetic on the symbols of the lines before it."""

    symbol: str
    value: float
    unit: str = ""
    formula: str | None = None


class Check(NamedTuple):
    requirement: Requirement
    motion: Motion
    direction: Direction | None
    verdict: Verdict
    message: Text
    demand: float | None = None
    capacity: float | None = None
    unit: str | None = None
    part: str | None = None  # the user's name for the pier, foundation, gate or span
    aspect: str | None = None  # what is compared
    working: tuple[Step, ...] = ()
    outside_source: str | None = None

    @property
    def label(self) -> str:
        return f"{self.requirement.clause} {self.requirement.name} {self.motion}"

    @property
    def ratio(self) -> float | None:
        return None if self.demand is None or not self.capacity else self.demand / self.capacity

    @property
    def severity(self) -> tuple[int, float]:
        """Greater is worse. A demand on no capacity has no ratio, and is the worst of all."""
        return -self.verdict.rank, inf if self.demand and self.capacity == 0 else self.ratio or 0.0
