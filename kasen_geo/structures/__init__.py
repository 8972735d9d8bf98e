"""Each type of structure: its input and its checks."""

from collections.abc import Callable

from kasen_geo.guideline.terms import StructureType
from kasen_geo.structures import levee, required
from kasen_geo.structures.case import Case, Outcome

CHECKERS: dict[StructureType, Callable[[Case], Outcome]] = {StructureType.LEVEE: levee.screen}


def check(case: Case) -> Outcome:
    """Run a structure's checks. A type with no checker lists those that it needs, as incomplete."""
    return CHECKERS.get(case.structure.type, required.list_checks)(case)
