"""H24 parts II to V: the performance that each type needs, and the checks that show it."""

from kasen_geo.guideline import level_1
from kasen_geo.guideline.clause import clause
from kasen_geo.guideline.common import functional_if
from kasen_geo.guideline.edition import BOTH_WAYS, Part, Requirement, Role
from kasen_geo.guideline.terms import LEVEL_1, LEVEL_2, Direction, Motion, Performance, StructureType
from kasen_geo.messages import Text

FUNCTIONAL = Performance.FUNCTIONAL
ALONG, ACROSS = (Direction.ALONG_FLOW,), (Direction.ACROSS_FLOW,)
EVERY_MOTION = tuple(Motion)

CREST = Text("Crest after the earthquake", "地震後の堤防高")
CAPACITY = Text("Horizontal capacity", "地震時保有水平耐力")
RESIDUAL = Text("Residual displacement", "残留変位")
YIELD = Text("Yield of the foundation", "基礎の降伏")
STRESS = Text("Stresses", "応力度")
BENDING = Text("Bending moment", "曲げモーメント")
SHEAR = Text("Shear", "せん断力")
PUNCHING = Text("Punching shear", "押抜きせん断力")
RIGIDITY = Text("Thickness for a rigid slab", "剛体とみなせる厚さ")
ULTIMATE = Text("Ultimate strength", "終局耐力")
JOINT_OPENING = Text("Level at which joints open", "目地の開き位置")
JOINT_MOVEMENT = Text("Displacement of the joints", "継手の変位")


@clause("H24 II 2.1")
def levee_performance(_: Role) -> Performance:
    """Every levee keeps its function. The text gives this no number; elsewhere it is performance 2."""
    return FUNCTIONAL


@clause("H24 III 2.1")
def floodwall_performance(role: Role) -> Performance:
    """Performance 2 where the land lies below the water level, else 3."""
    return functional_if(role.land_below_water)


@clause("H24 IV 2.1")
def gate_performance(role: Role) -> Performance:
    """Performance 2 if important for flood control or water use, else 3."""
    return functional_if(role.important)


@clause("H24 V 2.1")
def pump_performance(role: Role) -> Performance:
    """Performance 2 for a station in regular use, which the register marks as important, else 3."""
    return functional_if(role.important)


LEVEE = (Requirement("H24 II 4.3", "crest", "crest_height", CREST, LEVEL_2),)
WALL = (
    level_1.body("H24 III 4.4.1", ACROSS),
    *level_1.foundation("H24 III 4.4.2", ACROSS),
    Requirement("H24 III 4.5.1", "body", "horizontal_capacity", CAPACITY, LEVEL_2, ACROSS),
    Requirement("H24 III 4.5.1", "joint", "joint_opening", JOINT_OPENING, LEVEL_2, ACROSS, only_for=FUNCTIONAL),
    Requirement("H24 III 4.5.2", "foundation", "foundation_yield", YIELD, LEVEL_2, ACROSS),
)
SHEET_PILE = (
    Requirement("H24 III 4.5.3", "crest", "crest_height", CREST, LEVEL_2, ACROSS, only_for=FUNCTIONAL),
    Requirement("H24 III 4.5.3", "sheet_pile", "sheet_pile_stress", STRESS, LEVEL_2, ACROSS),
)
GATE_ON_COLUMNS = (
    Requirement("H24 IV 4.4.1", "column", "column_stress", STRESS, LEVEL_1, BOTH_WAYS),
    *level_1.foundation("H24 IV 4.4.2", BOTH_WAYS),
    Requirement("H24 IV 4.4.3", "gate", "gate_stress", STRESS, LEVEL_1),
    Requirement("H24 IV 4.5.1", "column", "horizontal_capacity", CAPACITY, LEVEL_2, BOTH_WAYS),
    Requirement("H24 IV 4.5.1", "column", "residual_displacement", RESIDUAL, LEVEL_2, BOTH_WAYS),
    Requirement("H24 IV 4.5.2", "foundation", "foundation_yield", YIELD, LEVEL_2, BOTH_WAYS),
    Requirement("H24 IV 4.5.3", "gate", "residual_displacement", RESIDUAL, LEVEL_2),
)
CULVERT = (
    Requirement("H24 IV 4.4.4", "culvert", "culvert_stress", STRESS, LEVEL_1, ALONG),
    Requirement("H24 IV 4.5.4", "culvert", "bending", BENDING, LEVEL_2, ALONG),
    Requirement("H24 IV 4.5.4", "culvert", "shear", SHEAR, LEVEL_2, ALONG),
    Requirement("H24 IV 4.5.4", "joint", "joint_displacement", JOINT_MOVEMENT, LEVEL_2, ALONG, only_for=FUNCTIONAL),
)
SLAB = (
    Requirement("H24 IV 4.6", "slab", "rigidity", RIGIDITY, LEVEL_1, BOTH_WAYS),
    Requirement("H24 IV 4.6", "slab", "bending", BENDING, EVERY_MOTION, BOTH_WAYS),
    Requirement("H24 IV 4.6", "slab", "shear", SHEAR, EVERY_MOTION, BOTH_WAYS),
    Requirement("H24 IV 4.6", "slab", "punching", PUNCHING, EVERY_MOTION, BOTH_WAYS),
)
PUMP_STATION = (
    level_1.body("H24 V 4.4.1", BOTH_WAYS),
    *level_1.foundation("H24 V 4.4.2", BOTH_WAYS),
    Requirement("H24 V 4.5.1", "body", "ultimate_strength", ULTIMATE, LEVEL_2, BOTH_WAYS),
    Requirement("H24 V 4.5.1", "body", "residual_displacement", RESIDUAL, LEVEL_2, BOTH_WAYS, only_for=FUNCTIONAL),
    Requirement("H24 V 4.5.2", "foundation", "foundation_yield", YIELD, LEVEL_2, BOTH_WAYS),
)

PARTS = {
    StructureType.LEVEE: Part(levee_performance, LEVEE),
    StructureType.WALL: Part(floodwall_performance, WALL),
    StructureType.SHEET_PILE: Part(floodwall_performance, SHEET_PILE),
    StructureType.GATE: Part(gate_performance, GATE_ON_COLUMNS + SLAB),
    StructureType.SLUICEWAY: Part(gate_performance, GATE_ON_COLUMNS + CULVERT),
    StructureType.WEIR: Part(gate_performance, GATE_ON_COLUMNS + SLAB),
    StructureType.PUMP_STATION: Part(pump_performance, PUMP_STATION),
}
