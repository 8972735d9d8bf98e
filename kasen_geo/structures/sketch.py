"""Line drawings of a structure and its response, as plain data for a report to draw."""

import json
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kasen_geo.guideline.terms import Motion
from kasen_geo.messages import Text
from kasen_geo.structures.case import Figure

SKETCH = "sketch"
OFFSET = Text("Offset (m)", "水平位置 (m)")
LEVEL = Text("Level (T.P. m)", "標高 (T.P. m)")


class Pen(StrEnum):
    CONCRETE = "concrete"  # a closed outline, filled
    MEMBER = "member"  # the axis of a pile or beam
    GROUND = "ground"
    WATER = "water"
    RESPONSE = "response"  # a deformed shape or a curve
    LIMIT = "limit"
    MARK = "mark"  # points that are not joined


class Stroke(NamedTuple):
    pen: Pen
    x: ArrayLike
    y: ArrayLike
    label: Text | None = None  # strokes that share one have one entry in the legend


def sketch(motion: Motion, title: Text, strokes: Iterable[Stroke], axes: tuple[Text, Text] = (OFFSET, LEVEL)) -> Figure:
    """With the default axes it is to scale. One that holds for every motion is filed under the first."""

    def short(values: ArrayLike) -> list[float]:
        return [float(f"{value:.5g}") for value in np.ravel(values)]

    lines = [{"pen": pen, "x": short(x), "y": short(y), "label": label} for pen, x, y, label in strokes]
    data = {"title": title, "axes": axes, "to_scale": axes == (OFFSET, LEVEL), "strokes": lines}
    return Figure(SKETCH, motion, json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False))
