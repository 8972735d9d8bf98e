"""Tables whose rows each belong to a row of another table."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Generic, NamedTuple, TypeVar

from kasen_geo.formats.rows import Binding, named
from kasen_geo.formats.tables import Table
from kasen_geo.messages import InputError, Origin, Problem, Text
from kasen_geo.schema import Row

R = TypeVar("R", bound=Row)


class Sourced(NamedTuple, Generic[R]):
    row: R
    origin: Origin


class Related:
    """`key` is the column that names the owner, and `owner` the word for one."""

    def __init__(self, tables: Sequence[Table], key: str, ids: Collection[str | None], owner: Text) -> None:
        self._tables, self._key, self._ids, self._owner = tables, key, ids, owner
        self.problems: list[Problem] = []
        self.spoiled: dict[str | None, Problem] = {}  # the first bad row of each owner

    def read(self, schema: type[R]) -> defaultdict[str, list[Sourced[R]]]:
        rows: defaultdict[str, list[Sourced[R]]] = defaultdict(list)
        for table in named(schema, self._tables):
            binding = Binding(schema, table)
            binding.require()
            above = None
            for line in table.lines:
                origin, key = table.origin._replace(row=line.number), binding.text(line, self._key)
                above = key if key in self._ids and key else above
                try:
                    row = binding.parse(line)
                    if key is None or key not in self._ids:
                        raise InputError(f"there is no {self._owner.en} {key}", f"{self._owner.ja} {key} がありません")
                except InputError as error:
                    # A blank id is likely a merged cell, which continues the one above.
                    self.refuse(Problem(origin, error.text, id=key), key or above)
                else:
                    rows[key].append(Sourced(row, origin))
        return rows

    def refuse(self, problem: Problem, owner: str | None) -> None:
        self.problems.append(problem)
        self.spoiled.setdefault(owner, problem)
