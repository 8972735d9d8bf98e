"""Floodwalls: every check of H24 part III."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.schema import Row
from kasen_geo.structures.case import Case, Figure, Outcome
from kasen_geo.structures.findings import Page, no_rows
from kasen_geo.structures.floodwall import sheet_pile, wall
from kasen_geo.structures.floodwall.banks import Banks
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.members.floodwalls import SheetPile, WallRow

T = TypeVar("T")


def check_walls(case: Case) -> Outcome:
    banks = Banks(case)
    return _checked(banks, banks.members.walls, WallRow, wall.check)


def check_sheet_piles(case: Case) -> Outcome:
    banks = Banks(case)
    return _checked(banks, banks.members.sheet_piles, SheetPile, sheet_pile.check)


def has_members(case: Case) -> bool:
    return isinstance(case.members, Assembly) and bool(case.members.walls or case.members.sheet_piles)


def _checked(
    banks: Banks, parts: Sequence[T], table: type[Row], check: Callable[[Page, Banks, T], list[Figure]]
) -> Outcome:
    if not parts:
        return banks.lacking(no_rows(table))
    pages = [banks.sheet.page(None, motion, Direction.ACROSS_FLOW) for motion in Motion]
    return banks.outcome(figure for part in parts for page in pages for figure in check(page, banks, part))
