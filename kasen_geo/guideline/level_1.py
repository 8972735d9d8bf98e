"""The level 1 checks of a body and its foundation, which every part but the levees' words alike."""

from kasen_geo.guideline.edition import Requirement
from kasen_geo.guideline.terms import LEVEL_1, Direction
from kasen_geo.messages import Text

_FOUNDATION = {
    "foundation_stress": Text("Stresses in the foundation", "基礎の応力度"),
    "bearing": Text("Bearing", "支持"),
    "overturning": Text("Overturning", "転倒"),
    "sliding": Text("Sliding", "滑動"),
    "foundation_displacement": Text("Displacement of the foundation", "基礎の変位"),
}


def body(clause: str, directions: tuple[Direction, ...]) -> Requirement:
    return Requirement(clause, "body", "body_stress", Text("Stresses in the body", "本体の応力度"), LEVEL_1, directions)


def foundation(clause: str, directions: tuple[Direction, ...]) -> list[Requirement]:
    return [Requirement(clause, "foundation", name, title, LEVEL_1, directions) for name, title in _FOUNDATION.items()]
