"""Results of an outside analysis, in place of the checks that they answer."""

from dataclasses import replace

from kasen_geo.messages import Assumption, Text, joined
from kasen_geo.structures.case import Case, Outcome
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.verdict import LABELS, Check, Verdict


def with_outside_results(outcome: Outcome, case: Case) -> Outcome:
    """What was computed for such a check stays in its message."""
    checks, notes = list(outcome.checks), list(outcome.assumptions)
    requirements = case.structure.governing_edition.parts[case.structure.type].requirements
    for row in case.members.outside if isinstance(case.members, Assembly) else ():
        requirement = next(one for one in requirements if row.answers(one, row.motion, row.direction))
        answered = [one for one in checks if row.answers(*one[:3]) and row.part in (None, one.part)]
        said = [Text(f"from an outside analysis ({row.source})", f"外部解析の結果です（{row.source}）")]
        if computed := [one for one in answered if one.verdict != Verdict.INCOMPLETE]:
            own = max(computed, key=lambda one: one.severity)
            label, ratio = LABELS[own.verdict], "" if own.ratio is None else f" ({own.ratio:.2f})"
            said.append(Text(f"our own check gives {label.en}{ratio}", f"本ソフトの照査では{label.ja}{ratio}です"))
        verdict = Verdict.OK if row.demand <= row.capacity else Verdict.NG
        message = joined(said).at(row.part) if row.part else joined(said)
        given = Check(
            requirement, row.motion, row.direction, verdict, message, row.demand, row.capacity, row.unit, row.part
        )
        at = checks.index(answered[0]) if answered else len(checks)
        checks[at:] = [given._replace(outside_source=row.source), *(one for one in checks[at:] if one not in answered)]
        where = " ".join(filter(None, (requirement.clause, row.check, row.motion, row.direction, row.part)))
        notes.append(Assumption("outside_result", said[0].at(where)))
    return replace(outcome, checks=tuple(checks), assumptions=tuple(notes))
