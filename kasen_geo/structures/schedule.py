"""Tables of a structure's loads, as plain data for a report to print."""

import json
from collections.abc import Iterable, Sequence

from kasen_geo.guideline.terms import Motion
from kasen_geo.messages import Text
from kasen_geo.structures.case import Figure

SCHEDULE = "schedule"
Cell = Text | str | float | None


def schedule(motion: Motion, title: Text, note: Text, header: Sequence[Text], rows: Iterable[Sequence[Cell]]) -> Figure:
    """Numbers are printed to one decimal."""
    cells = [[round(float(cell), 3) if isinstance(cell, float) else cell for cell in row] for row in rows]
    data = {"title": title, "note": note, "header": header, "rows": cells}
    return Figure(SCHEDULE, motion, json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False))
