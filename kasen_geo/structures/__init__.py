"""Each type of structure: its input and its checks."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from kasen_geo.guideline.terms import StructureType
from kasen_geo.messages import joined
from kasen_geo.structures import gate, levee, required
from kasen_geo.structures.case import Case, Outcome
from kasen_geo.structures.members import GATES
from kasen_geo.structures.outside import with_outside_results
from kasen_geo.structures.verdict import Check, Verdict, worst


class Checker(NamedTuple):
    check: Callable[[Case], Outcome]
    is_slow: Callable[[Case], bool]  # whether a case is worth sending to another process


CHECKERS = {
    StructureType.LEVEE: Checker(levee.check, levee.needs_analysis),
    **dict.fromkeys(GATES, Checker(gate.check, gate.has_members)),
}
_LIST_ONLY = Checker(required.list_checks, lambda _: False)


def check(case: Case) -> Outcome:
    """Run a structure's checks. A type with no checker lists those that it needs, as incomplete."""
    outcome = with_outside_results(CHECKERS.get(case.structure.type, _LIST_ONLY).check(case), case)
    if not case.reservations:
        return outcome

    def reserved(one: Check) -> Check:
        if one.verdict == Verdict.NG:
            return one
        verdict = worst([one.verdict, *(reservation.verdict for reservation in case.reservations)])
        messages = dict.fromkeys([*(reservation.message for reservation in case.reservations), one.message])
        return one._replace(verdict=verdict, message=joined(messages))

    return replace(outcome, checks=tuple(map(reserved, outcome.checks)))


def is_slow(case: Case) -> bool:
    return CHECKERS.get(case.structure.type, _LIST_ONLY).is_slow(case)
