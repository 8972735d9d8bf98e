"""What the tables of members share."""

from collections.abc import Iterable, Mapping
from typing import Annotated, TypeVar

from pydantic import Field

from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.messages import InputError, Text
from kasen_geo.schema import Row
from kasen_geo.structures.register import OfStructure

T = TypeVar("T")
R = TypeVar("R", bound=Row)

# The bounds refuse millimetres given as metres, and metres given as millimetres.
Size = Annotated[float, Field(ge=0.1, le=60)]
Extent = Annotated[float, Field(ge=0.5, le=300)]
Offset = Annotated[float, Field(ge=-200, le=200)]
Weight = Annotated[float, Field(gt=0, le=200_000)]
Allowance = Annotated[float, Field(ge=0.5, le=2000)]

DIRECTION_WORDS = {"水流方向": Direction.ALONG_FLOW, "水流直角方向": Direction.ACROSS_FLOW}
MOTION_WORDS = {f"レベル{motion[1:]}": motion for motion in Motion}


class Misfit(InputError):
    """A cell that does not fit the rest of its row, or the other rows of its structure."""

    def __init__(self, row: OfStructure, column: str, en: str, ja: str) -> None:
        super().__init__(*Text(en, ja).at(Text(column, row.columns()[column].ja)))
        self.row = row


def require(row: OfStructure, reason: Text, *columns: str) -> None:
    for column in columns:
        if getattr(row, column) is None:
            raise Misfit(row, column, f"a value is required {reason.en}", f"{reason.ja}は値が必要です")


def forbid(row: OfStructure, reason: Text, *columns: str) -> None:
    for column in columns:
        if getattr(row, column) is not None:
            raise Misfit(row, column, f"it must be blank {reason.en}", f"{reason.ja}は空欄にしてください")


def by_name(rows: Iterable[R], column: str) -> dict[str, R]:
    named: dict[str, R] = {}
    for row in rows:
        if named.setdefault(name := getattr(row, column), row) is not row:
            assert isinstance(row, OfStructure)
            raise Misfit(row, column, f"'{name}' is given twice", f"「{name}」が重複しています")
    return named


def found(row: OfStructure, column: str, among: Mapping[str, T], table: type[Row]) -> T:
    """What a cell names."""
    if (name := getattr(row, column)) not in among:
        en, ja = table.table_names[:2]
        raise Misfit(row, column, f"this structure has no '{name}' in {en}", f"この施設の{ja}に「{name}」がありません")
    return among[name]


def belonging(rows: Iterable[R], column: str, owners: Mapping[str, object], table: type[Row]) -> dict[str, list[R]]:
    """The rows of each owner."""
    groups: dict[str, list[R]] = {name: [] for name in owners}
    for row in rows:
        assert isinstance(row, OfStructure)
        found(row, column, groups, table).append(row)
    return groups
