"""The summary of a run: its basins, its worst structures and the problems of its input."""

from collections import Counter
from collections.abc import Mapping, Sequence

from kasen_geo.guideline.terms import StructureType
from kasen_geo.messages import Kind
from kasen_geo.report.aid_maps import aid_map
from kasen_geo.report.aids import Aid
from kasen_geo.report.checks import checks_of, severity, worst_of
from kasen_geo.report.html import rendered
from kasen_geo.report.maps import basin_map
from kasen_geo.report.numbers import greatest_ratio
from kasen_geo.report.rows import Row, Rows, Unusable, by
from kasen_geo.report.words import Words
from kasen_geo.structures.verdict import Verdict

WORST, MOST_AID_ROWS = 15, 30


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


def summary(
    rows: Rows, aids: Sequence[Aid], profiles: Mapping[str, str], links: Mapping[str, str], workbook: str
) -> str:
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
        {"run": rows.run, "links": links, "profiles": profiles, "workbook": workbook, **_of_aids(aids, rows)},
        basins=rows.of("basins"),
        by_type={kind: Counter(row["verdict"] for row in points if row["type"] == kind) for kind in StructureType},
        totals=Counter(row["verdict"] for row in points),
        structures=structures,
        worst=[one for one in ranked if one["row"]["verdict"] != Verdict.OK][:WORST],
        maps=maps,
        problems=problems,
        problem_counts=Counter(row["kind"] for row in problems),
    )


def _of_aids(aids: Sequence[Aid], rows: Rows) -> dict[str, object]:
    """A chapter leaves out the problems that the results have too."""
    words, known = Words(rows.language), {tuple(row.values()) for row in rows.of("problems")}
    return {
        "aids": aids,
        "aid_maps": {
            (aid.chapter, one.name): aid_map(one, rows, words) for aid in aids for one in aid.layers if one.rows
        },
        "aid_problems": {
            aid.chapter: [row for row in aid.problems if tuple(row.values()) not in known] for aid in aids
        },
        "MOST_AID_ROWS": MOST_AID_ROWS,
    }
