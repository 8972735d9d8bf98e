"""Each type of structure: its input and its checks."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from kasen_geo.guideline.terms import StructureType
from kasen_geo.messages import joined
from kasen_geo.structures import floodwall, gate, levee, pump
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
    StructureType.WALL: Checker(floodwall.check_walls, floodwall.has_members),
    StructureType.SHEET_PILE: Checker(floodwall.check_sheet_piles, floodwall.has_members),
    StructureType.PUMP_STATION: Checker(pump.check, pump.has_members),
}


def check(case: Case) -> Outcome:
    """Run a structure's checks. A reservation about its input spoils every one that passes."""
    outcome = with_outside_results(CHECKERS[case.structure.type].check(case), case)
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
    return CHECKERS[case.structure.type].is_slow(case)
