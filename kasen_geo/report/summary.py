"""The summary of a run: its basins, its worst structures and the problems of its input."""

from collections import Counter
from collections.abc import Mapping

from kasen_geo.guideline.terms import StructureType
from kasen_geo.messages import Kind
from kasen_geo.report.checks import by, severity, worst_of
from kasen_geo.report.html import rendered
from kasen_geo.report.maps import basin_map
from kasen_geo.report.numbers import greatest_ratio
from kasen_geo.report.rows import Row, Rows, Unusable
from kasen_geo.report.words import Words
from kasen_geo.structures.verdict import Verdict

WORST = 15


def judged_structures(rows: Rows) -> list[Row]:
    """In the register's order, each with its `worst` check, its greatest `ratio` and its `counts` by verdict."""
    if not (structures := rows.of("structures")):
        raise Unusable("it has no structures", "施設がありません")
    return [_judged(structure, rows.where("checks", id=structure["id"])) for structure in structures]


def _judged(structure: Row, checks: list[Row]) -> Row:
    """Results can be edited, and a report must not sign off what its own checks deny."""
    key, counts = structure["id"], Counter(check["verdict"] for check in checks)
    if not checks:
        raise Unusable(f"structure {key} has no checks", f"施設 {key} の照査結果がありません")
    if not set(counts) <= set(Verdict) or (worst := worst_of(checks))["verdict"] != structure["verdict"]:
        raise Unusable(
            f"the verdict of structure {key} is not that of its checks; run the check again",
            f"施設 {key} の判定が照査項目の判定と一致しません。照査をやり直してください",
        )
    basin, ratio = structure["basin"], greatest_ratio(checks)
    return {"row": structure, "basin": basin, "worst": worst, "ratio": ratio, "counts": counts}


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
