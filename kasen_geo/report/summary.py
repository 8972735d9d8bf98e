"""The summary of a run: its basins, its worst structures and the problems of its input."""

from collections import Counter
from collections.abc import Mapping

from kasen_geo.guideline.terms import StructureType
from kasen_geo.messages import Kind
from kasen_geo.report.checks import checks_of, severity, worst_of
from kasen_geo.report.html import rendered
from kasen_geo.report.maps import basin_map
from kasen_geo.report.numbers import greatest_ratio
from kasen_geo.report.rows import Row, Rows, Unusable, by
from kasen_geo.report.words import Words
from kasen_geo.structures.verdict import Verdict

WORST = 15


def judged_structures(rows: Rows) -> list[Row]:
    """In the register's order, each with its `worst` check, its greatest `ratio` and its `counts` by verdict."""
    if not (structures := rows.of("structures")):
        raise Unusable("it has no structures", "施設がありません")
    return [_judged(structure, checks_of(structure, rows)) for structure in structures]


def _judged(structure: Row, checks: list[Row]) -> Row:
    found = {"worst": worst_of(checks), "ratio": greatest_ratio(checks)}
    return {"row": structure, "basin": structure["basin"], **found, "counts": Counter(one["verdict"] for one in checks)}


def sorted_problems(rows: Rows) -> list[Row]:
    order = (Kind.SET_ASIDE, Kind.WARNING, Kind.DUPLICATE, Kind.IGNORED)
    return sorted(rows.of("problems"), key=lambda row: order.index(row["kind"]))


def summary(rows: Rows, profiles: Mapping[str, str], links: Mapping[str, str], workbook: str) -> str:
    """`profiles` and `links` are by id."""
    words, structures = Words(rows.language), judged_structures(rows)
    ranked = sorted(structures, key=lambda one: severity(one["worst"]), reverse=True)
    points, reaches, zones = [one["row"] for one in ranked], rows.of("levee_reaches"), rows.of("zones")
    maps = [(None, basin_map(points, reaches, zones, words))]
    if len(in_basins := by(points, "basin")) > 1:
        for own in (one for one in in_basins if one[0]["basin"]):
            lines = rows.where("levee_reaches", basin=own[0]["basin"])
            maps.append((own[0]["basin"], basin_map(own, lines, zones, words)))
    problems = sorted_problems(rows)
    return rendered(
        "summary.html",
        words,
        {"run": rows.run, "links": links, "profiles": profiles, "workbook": workbook},
        basins=rows.of("basins"),
        by_type={kind: Counter(row["verdict"] for row in points if row["type"] == kind) for kind in StructureType},
        totals=Counter(row["verdict"] for row in points),
        structures=structures,
        worst=[one for one in ranked if one["row"]["verdict"] != Verdict.OK][:WORST],
        maps=maps,
        problems=problems,
        problem_counts=Counter(row["kind"] for row in problems),
    )
