"""`kasen compare`: the verdicts that differ between two runs, or between two editions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Unpack

import pandas as pd

from kasen_geo.guideline import newer_motion
from kasen_geo.guideline.terms import EditionName, Motion
from kasen_geo.messages import InputError, Kind, Problem, Text
from kasen_geo.options import Options
from kasen_geo.pipeline.assess import results_of
from kasen_geo.pipeline.sections import Checked
from kasen_geo.pipeline.study import Inputs, PathLike, Study, collecting_seldom, paths_of, study
from kasen_geo.planning.changes import changes
from kasen_geo.planning.record import aid, aid_without_study
from kasen_geo.planning.runs import NEWER_MOTION, Run
from kasen_geo.results import Results
from kasen_geo.results.stored import read_results
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.verdict import Verdict

_OF_NO_EFFECT = ("progress", "cache", "scheduler")  # on results, so a front may pass them to either form
_SIDES = Text("before", "変更前"), Text("after", "変更後")
_GIVEN = Text(
    "a result or a motion of your own stands for level 2-1 under both editions, so a change may go unseen",
    "レベル2-1には利用者が与えた結果や地震動を両方の版で用いるため、判定の変化が現れないおそれがあります",
)
_UNDECIDED = Text(
    "it is decided under neither edition, so it may yet pass under one and fail under the other",
    "どちらの版でも合否が確定していないため、版によって合否が変わるかどうかは分かりません",
)


@collecting_seldom()
def compare(
    before: PathLike | Iterable[PathLike],
    after: PathLike | None = None,
    *,
    editions: Sequence[str] | None = None,
    **inputs: Unpack[Inputs],
) -> Results:
    """The layer `changes`: between two results files, or for one register under two `editions`, as `("h24", "r6")`.

    Only the second form takes the inputs of `assess`.
    """
    if editions and not after:
        return _of_editions(before, _two_editions(editions), inputs)
    files = paths_of(before=before, after=after)
    if editions or [len(paths) for paths in files.values()] != [1, 1]:
        raise InputError(
            "give either two results files, or a register and --editions",
            "照査結果のファイル2つ、または施設台帳と --editions のどちらかを指定してください",
        )
    _require_no_inputs(inputs)
    runs = [Run(read_results(path), name) for (path,), name in zip(files.values(), _SIDES, strict=True)]
    layer, facts = changes(*runs)
    problems = pd.concat([run.set_aside for run in runs], ignore_index=True).drop_duplicates(ignore_index=True)
    return aid_without_study("compare", {"changes": layer}, problems, files, **facts)


def _two_editions(names: Sequence[str]) -> list[EditionName]:
    if len(names) != 2 or len({*names} & {*EditionName}) != 2:
        listed = ", ".join(EditionName)
        raise InputError(f"give two different editions of {listed}", f"{listed} のうち異なる2つの版を指定してください")
    return [EditionName(name) for name in names]


def _require_no_inputs(inputs: Inputs) -> None:
    options = (inputs.get("options") or Options()).model_copy(update={"jobs": None})
    given = {**inputs, "options": options != Options()}
    if unused := [name for name, value in given.items() if value and name not in _OF_NO_EFFECT]:
        raise InputError(
            f"two results files are compared as they are, so {unused[0]} would have no effect",
            f"照査結果どうしの比較では再計算しないため、{unused[0]} は指定できません",
        )


def _of_editions(structures: PathLike | Iterable[PathLike], editions: list[EditionName], inputs: Inputs) -> Results:
    before, after = (study(structures, inputs, as_of=name) for name in editions)
    layer, facts = changes(*map(_run_of, (before, after), _SIDES))
    problems = dict.fromkeys([*before.problems, *after.problems, *_unanswered(before, after)])
    after.runner.computed += before.runner.computed
    after.runner.reused += before.runner.reused
    basin = replace(after, problems=list(problems))
    return aid("compare", {"changes": layer}, basin, {}, editions=" ".join(editions), **facts)


def _run_of(basin: Study, name: Text) -> Run:
    results = results_of(basin)
    carried = [one.sections[0].case.structure.governing_edition is newer_motion.EDITION for one in basin.checked]
    results["structures"].loc[carried, "edition"] = NEWER_MOTION
    return Run(results, name)


def _unanswered(before: Study, after: Study) -> Iterator[Problem]:
    """Where no change in the layer does not mean that the edition makes no difference."""
    undecided = (Verdict.REVIEW, Verdict.INCOMPLETE)
    for old, new in zip(before.checked, after.checked, strict=True):
        entry, pairs = new.sections[0].entry, zip(old.sections, new.sections, strict=True)
        if _has_own_results(new):
            yield Problem(entry.origin, _GIVEN, Kind.WARNING, entry.structure.id)
        if any(all(one.outcome.verdict in undecided for one in pair) for pair in pairs):
            yield Problem(entry.origin, _UNDECIDED, Kind.WARNING, entry.structure.id)


def _has_own_results(checked: Checked) -> bool:
    case = checked.sections[0].case
    members = case.members if isinstance(case.members, Assembly) else Assembly()
    motions = [one.motion for own in (members.outside, members.spectra, members.displacements) for one in own]
    return case.structure.settlement_m is not None or Motion.L2_1 in motions
