"""Writes coverage.md from clauses.toml and the formulas' own clauses. `make docs` runs it, and a test holds it true."""

import tomllib
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from inspect import getfile, unwrap
from pathlib import Path
from typing import Any, NamedTuple

from kasen_geo.guideline.clause import SOURCES, Grade

PAGE = Path(__file__).with_name("coverage.md")
TEXTS: dict[str, dict[str, Any]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_INTRODUCTION = """# Coverage

Every clause that calls for a computation, the formulas that answer it by their [grade](methods.md), and a test of it.
`make docs` writes this page from the code. The tests fail if a numbered clause of the texts is missing from it, if a
clause has no formula, or if its test runs none of them.

That a clause is covered does not mean that every form of structure is: see the limits of [levees](levees.md),
[floodwalls](floodwalls.md#limits), [gates](gates.md#limits) and [pump stations](pump-stations.md#limits).
Of the methods that a clause offers, the static ones are built, except H24 V's 応答震度法. The 2020 revision of part IV
is not implemented.
"""


class Clause(NamedTuple):
    text: str
    number: str
    calls_for: str
    test: str
    formulas: list[Callable[..., object]]

    @property
    def reference(self) -> str:
        return f"{self.text} {self.number}"


@cache
def computed() -> list[Clause]:
    import_module("kasen_geo.pipeline.assess")  # which enters every formula
    clauses = []
    for text, rows in TEXTS.items():
        for number, (calls_for, test, *others) in (row for row in rows.items() if isinstance(row[1], list)):
            served = {f"{text} {number}", *others}
            formulas = [formula for formula, source in SOURCES.items() if served & set(source.clauses)]
            clauses.append(Clause(text, number, calls_for, test, formulas))
    return clauses


def page() -> str:
    return _INTRODUCTION + "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    for text, rows in TEXTS.items():
        yield from ("", f"## {rows['title']}", "", "| Clause | Calls for | Formulas | Test |", "|---|---|---|---|")
        for one in (one for one in computed() if one.text == text):
            path, _, name = one.test.partition("::")
            test = f"[{name.removeprefix('test_').replace('_', ' ')}](../tests/{path})"
            yield f"| {one.number} | {one.calls_for} | {'<br>'.join(_by_grade(one))} | {test} |"
        if rows["words"]:
            yield from (
                "",
                f"Scope, terms and principles, with nothing to compute: {', '.join(rows['words'].split())}.",
            )


def _by_grade(one: Clause) -> Iterator[str]:
    for grade in Grade:
        if links := sorted(_link(unwrap(formula)) for formula in one.formulas if SOURCES[formula].grade == grade):
            yield f"**{grade}**: {', '.join(links)}"


def _link(formula: Callable[..., object]) -> str:
    path = Path(getfile(formula)).as_posix().rpartition("/kasen_geo/")[2]
    return f"[`{formula.__qualname__}`](../kasen_geo/{path})"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
