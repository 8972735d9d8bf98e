"""R6 part V: the performance that a pump station needs, and the checks that show it."""

from kasen_geo.guideline import level_1
from kasen_geo.guideline.clause import clause
from kasen_geo.guideline.common import functional_if
from kasen_geo.guideline.edition import BOTH_WAYS, Part, Requirement, Role
from kasen_geo.guideline.terms import LEVEL_1, LEVEL_2, Performance, StructureType
from kasen_geo.messages import Text

UPLIFT = Text("Uplift by liquefaction", "液状化による浮上がり")
COUPLING = Text("Displacement at the pump coupling", "ポンプの軸継手から決まる変位")
CURVATURE = Text("Curvature of members that carry machinery", "主要機械設備が設置されている部材の曲率")
CURVATURE_DUCTILITY = Text(
    "Curvature ductility of members that carry machinery", "主要機械設備が設置されている部材の曲率塑性率"
)
DRIFT = Text("Storey drift", "層間変形角")
SHEAR = Text("Shear", "せん断力")
DUCTILITY = Text("Ductility of the foundation", "基礎の塑性率")
_, FUNCTIONAL, REPAIRABLE = Performance


@clause("R6 V 2.2")
def pump_performance(role: Role) -> Performance:
    """Performance 2 if important for flood control, else 3."""
    return functional_if(role.important)


PUMP_STATION = (
    level_1.body("R6 V 5.4.1", BOTH_WAYS),
    *level_1.foundation("R6 V 5.4.2", BOTH_WAYS),
    Requirement("R6 V 5.4.2", "foundation", "uplift", UPLIFT, LEVEL_1, only_if_liquefiable=True),
    Requirement("R6 V 5.5.1", "body", "coupling_displacement", COUPLING, LEVEL_2, BOTH_WAYS),
    Requirement("R6 V 5.5.1", "body", "curvature", CURVATURE, LEVEL_2, BOTH_WAYS, only_for=FUNCTIONAL),
    Requirement("R6 V 5.5.1", "body", "ductility", CURVATURE_DUCTILITY, LEVEL_2, BOTH_WAYS, only_for=REPAIRABLE),
    Requirement("R6 V 5.5.1", "body", "storey_drift", DRIFT, LEVEL_2, BOTH_WAYS),
    Requirement("R6 V 5.5.1", "body", "shear", SHEAR, LEVEL_2, BOTH_WAYS),
    Requirement("R6 V 5.5.2", "foundation", "ductility", DUCTILITY, LEVEL_2, BOTH_WAYS),
    Requirement("R6 V 5.5.2", "foundation", "shear", SHEAR, LEVEL_2, BOTH_WAYS),
    Requirement("R6 V 6.4.3", "body", "uplift", UPLIFT, LEVEL_2, only_if_liquefiable=True),
)

PARTS = {StructureType.PUMP_STATION: Part(pump_performance, PUMP_STATION)}
