"""Results of an analysis that was made elsewhere."""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated

from pydantic import Field

from kasen_geo.guideline.edition import Requirement
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.schema import Column
from kasen_geo.structures.members.base import DIRECTION_WORDS, MOTION_WORDS, Misfit
from kasen_geo.structures.register import OfStructure, Structure


class OutsideResult(OfStructure):
    table_names = ("outside_results", "外部解析結果")

    member: Annotated[str, Column("部材", "As in the results' `checks`")]
    check: Annotated[str, Column("照査項目", "As in the results' `checks`")]
    motion: Annotated[Motion, Column("地震動", "Of the check", words=MOTION_WORDS)]
    direction: Annotated[Direction | None, Column("方向", "Where the check has one", words=DIRECTION_WORDS)] = None
    part: Annotated[str | None, Column("部位", "As in the results' `checks`; blank for every part")] = None
    demand: Annotated[float, Field(ge=0), Column("応答値", "It passes if this is at most the capacity")]
    capacity: Annotated[float, Field(gt=0), Column("限界値", "In the same unit")]
    unit: Annotated[str | None, Column("単位", "Of both")] = None
    source: Annotated[str, Column("出典", "The report or program that gave it")]

    def answers(self, requirement: Requirement, motion: Motion, direction: Direction | None) -> bool:
        return (requirement.member, requirement.name, motion, direction) == self.key

    @property
    def key(self) -> tuple[str, str, Motion, Direction | None]:
        return self.member, self.check, self.motion, self.direction


def outside_results_of(rows: Sequence[OutsideResult], structure: Structure) -> tuple[OutsideResult, ...]:
    for row in rows:
        left = structure.governing_edition.parts[structure.type].requirements
        for column, offered in (
            ("member", lambda one: [one.member]),
            ("check", lambda one: [one.name]),
            ("motion", lambda one: one.motions),
            ("direction", lambda one: one.directions),
        ):
            choices = ", ".join(dict.fromkeys(value or "-" for one in left for value in offered(one)))
            if not (left := tuple(one for one in left if getattr(row, column) in offered(one))):
                raise Misfit(row, column, f"here it must be one of: {choices}", f"ここで使える値は {choices} です")
    for first, second in combinations(rows, 2):
        if first.key == second.key and (first.part == second.part or None in (first.part, second.part)):
            raise Misfit(second, "check", "another row answers this check", "同じ照査項目の行が他にあります")
    return tuple(rows)
