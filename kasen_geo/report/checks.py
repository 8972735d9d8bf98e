"""A structure's checks: numbered, grouped by what the guideline requires, and picked for the main text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from kasen_geo.report.numbers import ratio_of
from kasen_geo.report.rows import Row, Rows, Unusable, by, loaded
from kasen_geo.report.words import Words
from kasen_geo.report.working import Line, Printer
from kasen_geo.structures.verdict import Step, Verdict

FEWEST_SHARED = 6  # lines that are worth a reference instead of a copy


class Worked(NamedTuple):
    check: Row
    lines: list[Line]
    shared: list[Line]  # the lines before those, which an earlier check has too
    shared_with: int | None


def checks_of(structure: Row, rows: Rows) -> list[Row]:
    """Results can be edited, and a report must not sign off what its own checks deny."""
    key = structure["id"]
    if not (checks := rows.where("checks", id=key)):
        raise Unusable(f"structure {key} has no checks", f"施設 {key} の照査結果がありません")
    if (
        not {check["verdict"] for check in checks} <= set(Verdict)
        or worst_of(checks)["verdict"] != structure["verdict"]
    ):
        raise Unusable(
            f"the verdict of structure {key} is not that of its checks; run the check again",
            f"施設 {key} の判定が照査項目の判定と一致しません。照査をやり直してください",
        )
    return checks


def severity(check: Row) -> tuple[int, float]:
    return -Verdict(check["verdict"]).rank, ratio_of(check) or 0.0


def worst_of(checks: Iterable[Row]) -> Row:
    return max(checks, key=severity)


def requirements(checks: Iterable[Row]) -> list[list[Row]]:
    return by(checks, "clause", "member", "check")


def numbered(checks: Iterable[Row], words: Words) -> list[Row]:
    """Each with its `number`, and with its message less the part and aspect that lead it, as `case`."""

    def case(check: Row) -> str:
        text = (check["message"] or "").removeprefix(f"{check['part']}: ")
        return text.removeprefix(words.label("aspect", check["aspect"])).lstrip("; 。")

    ordered = (check for own in requirements(checks) for check in own)
    return [{**check, "number": at, "case": case(check)} for at, check in enumerate(ordered, 1)]


def leading(checks: Sequence[Row], reaches: set[int | None]) -> set[int]:
    """The numbers of the worst check of each kind, and of all that do not pass, in the sections that are shown."""
    shown = [check for check in checks if check["demand"] is not None and check["reach"] in reaches]
    worst = (worst_of(own) for own in by(shown, "clause", "member", "check", "aspect", "reach"))
    return {check["number"] for check in (*worst, *(one for one in shown if one["verdict"] != Verdict.OK))}


def worked(checks: Sequence[Row], first: set[int], printer: Printer, kind: str) -> Iterator[Worked]:
    """Those in `first` stand alone. Any other refers to an earlier one for the lines that both start with."""
    earlier: dict[tuple[object, ...], list[tuple[int, list[Step]]]] = defaultdict(list)
    for check in sorted(checks, key=lambda check: check["number"] not in first):
        if check["demand"] is None:
            continue
        steps = [Step(*step) for step in loaded(check["working"] or "[]")]
        lines = list(printer.lines(steps, (check["aspect"], f"{kind}s", check["check"], check["member"])))
        alike = earlier[check["member"], *steps[:FEWEST_SHARED]]
        count, source = 0, None
        if alike and len(steps) >= FEWEST_SHARED and check["number"] not in first:
            count, source = max(((_shared(steps, other), at) for at, other in alike), key=lambda one: one[0])
        if count < len(steps):
            alike.append((check["number"], steps))
        yield Worked(check, lines[count:], lines[:count], source)


def _shared(steps: Sequence[Step], other: Sequence[Step]) -> int:
    return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(steps, other, strict=False)))
