"""How a long run reports on itself."""

from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from typing import TypeVar

from kasen_geo.messages import Text

T = TypeVar("T")


class Stage(StrEnum):
    READING = "reading"
    BOREHOLES = "boreholes"
    STRUCTURES = "structures"
    ANALYSES = "analyses"
    DRAWING = "drawing"


STAGE_LABELS = {
    Stage.READING: Text("Reading boring files", "ボーリングファイルの読込み"),
    Stage.BOREHOLES: Text("Assessing borings", "ボーリングの判定"),
    Stage.STRUCTURES: Text("Checking structures", "施設の照査"),
    Stage.ANALYSES: Text("Running the analyses", "解析"),
    Stage.DRAWING: Text("Drawing", "作図"),
}

Progress = Callable[[Stage, int, int | None], None]
"""Called with the stage, the count done, and the total if it is known. An exception from it stops the run."""


def silent(stage: Stage, done: int, total: int | None) -> None:
    """Report nothing."""


def counted(items: Sequence[T], stage: Stage, progress: Progress) -> Iterator[T]:
    for done, item in enumerate(items, 1):
        yield item
        progress(stage, done, len(items))
