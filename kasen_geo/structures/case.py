"""What a structure's checks are given, and what they give back."""

from dataclasses import dataclass

from kasen_geo.ground.site import Site
from kasen_geo.guideline.terms import Performance
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Assumption, Text
from kasen_geo.structures.register import Structure
from kasen_geo.structures.verdict import Check, Verdict


@dataclass(frozen=True)
class Case:
    structure: Structure
    site: Site | Text  # or why there is none
    subsidence_m: float | None
    unverified: Unverified


@dataclass(frozen=True)
class Outcome:
    performance: Performance
    checks: tuple[Check, ...]
    assumptions: tuple[Assumption, ...]
    settlement_m: float | None = None
    settlement_method: str | None = None

    @property
    def governing(self) -> Check:
        return max(self.checks, key=lambda check: check.severity)

    @property
    def verdict(self) -> Verdict:
        return self.governing.verdict
