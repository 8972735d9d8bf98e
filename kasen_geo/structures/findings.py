"""The sheet on which a structure's checks are collected. Whatever is required and not on it comes out incomplete."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import isfinite
from typing import NamedTuple

from kasen_geo.guideline.edition import Requirement
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.mechanics.banded import NoEquilibrium
from kasen_geo.messages import Assumption, Text, joined
from kasen_geo.schema import Row
from kasen_geo.structures.aspects import ASPECTS
from kasen_geo.structures.verdict import Check, Step, Verdict

_NO_EQUILIBRIUM = Text("the analysis finds no equilibrium", "解析で釣合い状態が得られません")
_NOT_CHECKED = Text("no member answers this check", "この照査に対応する部材がありません")
_ONLY_IF_UNSEEN = Text("it fails if they do liquefy", "液状化する場合は満足しません")


class Item(NamedTuple):
    """A requirement, by the names that the results give it."""

    member: str
    name: str


class Key(NamedTuple):
    item: Item
    motion: Motion
    direction: Direction | None


class Undecided(Exception):
    verdict: Verdict

    def __init__(self, text: Text) -> None:
        super().__init__(text.en)
        self.text = text


class Lacking(Undecided):
    verdict = Verdict.INCOMPLETE


class NotApplicable(Undecided):
    """The method does not cover the case."""

    verdict = Verdict.REVIEW


def blank(row: Row, *columns: str) -> Text:
    en, ja = row.table_names[:2]
    return joined(Text(f"{en} gives no {one}", f"{ja}の{row.columns()[one].ja}が未記入です") for one in columns)


def no_rows(table: type[Row]) -> Text:
    return Text(f"there is no row in {table.table_names[0]}", f"{table.table_names[1]}に行がありません")


def limit(row: Row, column: str) -> float | Text:
    """One that is the user's to give."""
    value: float | None = getattr(row, column)
    return blank(row, column) if value is None else value


class Comparison(NamedTuple):
    aspect: str
    demand: float
    capacity: float | Text  # or why there is none
    unit: str
    working: tuple[Step, ...] = ()
    remark: Text | None = None

    @property
    def passes(self) -> bool:
        return not isinstance(self.capacity, Text) and self.demand <= self.capacity


class Sheet:
    """It keeps the worst case of each aspect of each part."""

    def __init__(
        self, required: Iterable[tuple[Requirement, Motion, Direction | None]], unverified: Unverified
    ) -> None:
        self.unverified = unverified
        self._required = {Key(Item(one.member, one.name), motion, way): one for one, motion, way in required}
        self._found: dict[Key, dict[tuple[str | None, str | Text], Check]] = {key: {} for key in self._required}
        self._owed: dict[Key, set[str | None]] = {key: set() for key in self._required}
        self._waived: dict[tuple[Key, str | None], Text] = {}
        self._notes: dict[Assumption, None] = {}

    def page(self, part: str | None, motion: Motion, direction: Direction | None = None) -> "Page":
        return Page(self, part, motion, direction)

    def note(self, topic: str, text: Text) -> None:
        self._notes[Assumption(topic, text)] = None

    def rests_on(self, *unverified: str) -> None:
        self._notes |= dict.fromkeys(map(self.unverified.note, unverified))

    def lack(self, why: Text) -> None:
        """For every check."""
        for item, motion, direction in self._required:
            self.page(None, motion, direction).lack(why, item)

    def checks(self) -> Iterator[Check]:
        for key, requirement in self._required.items():
            yield from self._found[key].values()
            for part in sorted(self._owed[key] or {None}, key=str):
                if (key, part) not in self._waived and not self._answered(key, part):
                    yield Check(requirement, key.motion, key.direction, Verdict.INCOMPLETE, _NOT_CHECKED, part=part)

    def assumptions(self) -> Iterator[Assumption]:
        yield from self._notes
        left_out: dict[tuple[str | None, Text], dict[str, None]] = {}
        for (key, part), reason in self._waived.items():
            if not self._answered(key, part):
                rule = self._required[key]
                left_out.setdefault((part, reason), {})[f"{rule.clause} {rule.name}"] = None
        for (part, reason), names in left_out.items():
            listed = ", ".join(names)
            yield Assumption("left_out", reason.at(Text(f"{part}: {listed} left out", f"{part}: {listed} を省略")))

    def _answered(self, key: Key, part: str | None) -> bool:
        """A wall or a frame answers through its members, whose names start with its own."""
        return any(part is None or f"{one.part}/".startswith(f"{part}/") for one in self._found[key].values())


@dataclass(frozen=True)
class Page:
    """One part, under one motion in one direction, in one case of its loads and ground."""

    sheet: Sheet
    part: str | None
    motion: Motion
    direction: Direction | None
    conditions: tuple[Text, ...] = ()
    doubts: tuple[Text, ...] = ()  # with any, a pass is for review
    bounding: bool = False  # the case is a bound on what is not known, so a failure in it is for review
    excuse: Text = _ONLY_IF_UNSEEN  # what such a failure says

    def under(self, condition: Text | None, bounding: bool = False) -> "Page":
        conditions = (*self.conditions, *filter(None, [condition]))
        return replace(self, conditions=conditions, bounding=self.bounding or bounding)

    def beyond_the_text(self, excuse: Text) -> "Page":
        """A case that the guideline does not ask for, but that an engineer should know to fail."""
        return replace(self, bounding=True, excuse=excuse)

    def doubting(self, doubt: Text | None) -> "Page":
        return replace(self, doubts=(*self.doubts, doubt)) if doubt else self

    def requires(self, item: Item) -> bool:
        return self._key(item) in self.sheet._required

    def add(self, item: Item, *comparisons: Comparison) -> None:
        for aspect, demand, capacity, unit, working, remark in comparisons:
            numbers = (demand, 0.0 if isinstance(capacity, Text) else capacity, *(step.value for step in working))
            if not all(map(isfinite, numbers)):
                raise NoEquilibrium(f"{aspect} is no number")
            said = [ASPECTS[aspect], *self.conditions, *filter(None, [remark])]
            if isinstance(capacity, Text):
                verdict, most, said = Verdict.INCOMPLETE, None, [ASPECTS[aspect], capacity]
            elif demand <= (most := max(float(capacity), 0.0)):
                verdict, said = Verdict.REVIEW if self.doubts else Verdict.OK, [*said, *self.doubts]
            else:
                verdict, said = (Verdict.REVIEW, [*said, self.excuse]) if self.bounding else (Verdict.NG, said)
            check = self._check(item, verdict, joined(said))
            self._keep(
                item,
                aspect,
                check._replace(demand=float(demand), capacity=most, unit=unit, aspect=aspect, working=working),
            )

    def waive(self, reason: Text, *items: Item) -> None:
        """The checks do not apply, unless another case of this part makes them."""
        for item in filter(self.requires, items):
            self.sheet._owed[self._key(item)].add(self.part)
            self.sheet._waived[self._key(item), self.part] = reason

    @contextmanager
    def owing(self, *items: Item, parts: Sequence[str] = ()) -> Iterator["Page"]:
        """If the work within cannot be done, those of the items that are required say why, for this part or `parts`."""
        pages = [replace(self, part=part) for part in parts] or [self]
        owed = [(page, item) for page in pages for item in items if self.requires(item)]
        for page, item in owed:
            self.sheet._owed[self._key(item)].add(page.part)
        try:
            yield self
        except Undecided as error:
            verdict, why = error.verdict, error.text
            said = joined([why, *self.conditions]) if self.bounding else why
        except ArithmeticError:
            verdict, why = Verdict.REVIEW, _NO_EQUILIBRIUM
            said = joined([why, *self.conditions])
        else:
            return
        for page, item in owed:
            page._keep(item, why, page._check(item, verdict, said))

    def lack(self, why: Text, *items: Item) -> None:
        with self.owing(*items):
            raise Lacking(why)

    def _key(self, item: Item) -> Key:
        return Key(item, self.motion, self.direction)

    def _check(self, item: Item, verdict: Verdict, message: Text) -> Check:
        requirement, message = self.sheet._required[self._key(item)], message.at(self.part) if self.part else message
        return Check(requirement, self.motion, self.direction, verdict, message, part=self.part)

    def _keep(self, item: Item, what: str | Text, check: Check) -> None:
        found = self.sheet._found[self._key(item)]
        kept = found.get((self.part, what))
        if self.bounding and kept and check.verdict.rank >= kept.verdict.rank:
            return  # the figures stay those of the ground as logged
        if not kept or (check.severity, check.demand or 0.0) > (kept.severity, kept.demand or 0.0):
            found[self.part, what] = check
