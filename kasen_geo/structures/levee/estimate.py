"""A settlement, with what it rests on."""

from typing import NamedTuple

from kasen_geo.messages import Assumption, Text
from kasen_geo.structures.case import Figure, Settlement


class Estimate(NamedTuple):
    """A crest fails if it is too low after `least_m`, and passes if it is high enough after `most_m`."""

    shown: Settlement | None  # None if the analysis failed
    least_m: float
    most_m: float
    reason: Text
    notes: tuple[Assumption, ...] = ()
    others: tuple[Settlement, ...] = ()
    figure: Figure | None = None
