"""The water level that a structure is checked against."""

from kasen_geo.guideline.clause import clause
from kasen_geo.messages import Assumption, Text
from kasen_geo.structures.case import Reservation
from kasen_geo.structures.register import Structure, not_given
from kasen_geo.structures.verdict import Verdict

NO_SUBSIDENCE = Text(
    "wide-area subsidence is not given, and is taken as 0 m", "広域地盤沈降量は未指定のため 0 m としました"
)


@clause("H28 II 2.3")
def water_level(structure: Structure) -> tuple[float | None, list[Assumption], list[Reservation]]:
    """The highest of the level that is given, the normal level, the high tide with its waves, and the tsunami."""
    tide_m, wave_m = structure.high_tide_m, structure.wave_height_m
    levels = {
        Text("water_level_m", "照査外水位"): structure.water_level_m,
        Text("the normal level", "平常時の最高水位"): structure.normal_level_m,
        Text("high tide plus waves", "朔望平均満潮位＋波浪"): None if tide_m is None else tide_m + (wave_m or 0.0),
        Text("the tsunami", "施設計画上の津波高"): structure.tsunami_level_m,
    }
    given = {name: round(level_m, 9) for name, level_m in levels.items() if level_m is not None}
    lacking = []
    if (tide_m is None) != (wave_m is None) and structure.water_level_m is None:
        lacking = not_given("high_tide_m" if tide_m is None else "wave_height_m")
    reservations = [Reservation(Verdict.INCOMPLETE, text) for text in lacking]
    if len(given) == (structure.water_level_m is not None):
        return structure.water_level_m, [], reservations
    note = Text(
        "the water level is the highest of: " + ", ".join(f"{name.en} {m:g} m" for name, m in given.items()),
        "照査外水位は次の最大値です: " + "、".join(f"{name.ja} {m:g} m" for name, m in given.items()),
    )
    return max(given.values()), [Assumption("water_level", note)], reservations
