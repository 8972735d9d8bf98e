"""Where each formula comes from, and how far that source was checked."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple, TypeVar

Formula = TypeVar("Formula", bound=Callable[..., object])


class Grade(StrEnum):
    TEXT = "text"  # printed in the guideline
    SECONDARY = "secondary"  # seen in public secondary sources, not in the original
    UNVERIFIED = "unverified"  # recalled practice, checked against no source; the user can override it
    OWN = "own"  # this project's method, where the guideline says only "appropriately"


class Source(NamedTuple):
    clause: str  # the clause that prints the formula or, below grade `text`, that calls for it
    grade: Grade
    equation: str | None


SOURCES: dict[Callable[..., object], Source] = {}


def clause(reference: str, *, equation: str | None = None, grade: Grade = Grade.TEXT) -> Callable[[Formula], Formula]:
    """Enter a formula in `SOURCES`."""

    def register(formula: Formula) -> Formula:
        SOURCES[formula] = Source(reference, grade, equation)
        return formula

    return register
