"""Where the cases of a run are checked: here, on every core or on a cluster; or not again, if the cache has them."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from kasen_geo import structures
from kasen_geo.messages import Text
from kasen_geo.options import Effort
from kasen_geo.pipeline.cache import Cache
from kasen_geo.pipeline.cluster import run_on
from kasen_geo.pipeline.pool import cores, run_all
from kasen_geo.progress import Progress, Stage
from kasen_geo.structures.case import Case, Outcome, Reservation
from kasen_geo.structures.verdict import Verdict

_DIED = Text("the process that analysed it ended without a result", "解析プロセスが結果を返さずに終了しました")


class Runner:
    def __init__(self, jobs: int | None, scheduler: str | None, cache: Path | None, progress: Progress) -> None:
        self._jobs, self._scheduler, self._progress = jobs or cores(), scheduler, progress
        self._cache = Cache(cache) if cache else None
        self.computed = self.reused = 0

    def outcomes(self, cases: Sequence[Case]) -> list[Outcome]:
        """Neighbouring reaches are often one and the same case, which is checked once."""
        numbers: dict[Case, int] = {}
        order = [numbers.setdefault(case, len(numbers)) for case in cases]
        found: dict[int, Outcome] = {}
        slow = []
        for case, number in numbers.items():
            if not structures.is_slow(case):
                found[number] = structures.check(case)
            elif self._cache and (kept := self._cache.find(case)):
                found[number], self.reused = kept, self.reused + 1
            else:
                slow.append(case)
        address, total = self._scheduler, self.computed + len(slow)
        running = run_on(address, structures.check, slow) if address else run_all(structures.check, slow, self._jobs)
        with closing(running):
            for at, outcome in running:
                if outcome and self._cache:
                    self._cache.keep(slow[at], outcome)
                found[numbers[slow[at]]], self.computed = outcome or _given_up(slow[at]), self.computed + 1
                self._progress(Stage.ANALYSES, self.computed, total)
        return [found[number] for number in order]


def _given_up(case: Case) -> Outcome:
    failed = (*case.reservations, Reservation(Verdict.REVIEW, _DIED))
    return structures.check(replace(case, effort=Effort.NONE, reservations=failed, members=_DIED))
