"""The loads of a structure that stores no table of them, gathered from the working of its checks."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kasen_geo.report.checks import Worked
from kasen_geo.report.numbers import ranges
from kasen_geo.report.working import Line

_LOAD = re.compile(r"k_(hg|pier|top|base)|W_all|U_s|V|H|M_0|H_[a-z]{2,}|[SM]_[EUGV]|u_(top|base|ground)")


class Loads(NamedTuple):
    member: str
    direction: str
    header: list[Line]
    rows: list[tuple[str, str, list[str]]]  # the motion, the numbers of the checks, and the values


def gathered(worked: Sequence[Worked]) -> Iterator[Loads]:
    """A table for each member, direction and set of symbols, with a row for each case that governs a check."""
    tables: dict[tuple[str, ...], tuple[list[Line], dict[tuple[str, ...], list[int]]]] = {}
    for one in sorted(worked, key=lambda one: one.check["motion"]):
        if lines := [line for line in (*one.shared, *one.lines) if _LOAD.fullmatch(line.name)]:
            key = one.check["member"], one.check["direction"] or "", *(line.name for line in lines)
            _, cases = tables.setdefault(key, (lines, {}))
            cases.setdefault((one.check["motion"], *(line.value for line in lines)), []).append(one.check["number"])
    for (member, direction, *_), (header, cases) in tables.items():
        rows = [(motion, ranges(numbers), values) for (motion, *values), numbers in cases.items()]
        yield Loads(member, direction, header, rows)
