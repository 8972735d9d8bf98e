"""A row of the register of structures."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from kasen_geo.guideline import editions_for, in_force
from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.terms import Bank, EditionName, GroundType, StructureType, Zone
from kasen_geo.messages import InputError, Text
from kasen_geo.schema import Chainage, Column, Elevation, Row

GREATEST_HEIGHT_M = 30.0  # well above any river levee; beyond it, a level is in another unit or on another datum
BARRIERS = (StructureType.LEVEE, StructureType.WALL, StructureType.SHEET_PILE)

TYPE_WORDS = {
    "堤防": StructureType.LEVEE,
    "特殊堤（擁壁式）": StructureType.WALL,
    "特殊堤（矢板式）": StructureType.SHEET_PILE,
    "水門": StructureType.GATE,
    "樋門": StructureType.SLUICEWAY,
    "樋管": StructureType.SLUICEWAY,
    "樋門・樋管": StructureType.SLUICEWAY,
    "堰": StructureType.WEIR,
    "排水機場": StructureType.PUMP_STATION,
    "揚水機場": StructureType.PUMP_STATION,
    "揚排水機場": StructureType.PUMP_STATION,
}
_IMPORTANCE_WORDS = {"重要": True, "常用": True, "一般": False, "その他": False, "不明": None, "unknown": None}
_GROUND_WORDS = {
    word: kind
    for number, kind in enumerate(GroundType, 1)
    for word in (f"{kind}種", f"{kind}種地盤", f"{number}", f"{number}種")
}
_BANK_WORDS = {
    "左岸": Bank.LEFT,
    "右岸": Bank.RIGHT,
    "左": Bank.LEFT,
    "右": Bank.RIGHT,
    "L": Bank.LEFT,
    "R": Bank.RIGHT,
}
_EDITION_WORDS = {"平成24年": EditionName.H24, "平成28年": EditionName.H28, "令和6年": EditionName.R6}
_PAIRS = (
    ("chainage_end_km", "chainage_km"),
    ("body_cohesion_kn_m2", "body_friction_deg"),
    ("body_friction_deg", "body_cohesion_kn_m2"),
)


class OfStructure(Row):
    """A row of a table that is related to the register."""

    id: Annotated[str, Column("施設番号", "The structure's id")]


class Structure(Row):
    table_names = ("structures", "施設", "施設台帳")

    id: Annotated[str, Column("施設番号", "Unique, and text: `0001` stays `0001`")]
    name: Annotated[str | None, Column("施設名", "Shown in the results", aliases=("施設名称",))] = None
    type: Annotated[StructureType, Column("種別", "The type of structure", aliases=("施設種別",), words=TYPE_WORDS)]
    basin: Annotated[str | None, Column("水系名", "Groups the summary", aliases=("水系",))] = None
    bank: Annotated[Bank | None, Column("左右岸", "Looking downstream", aliases=("岸別",), words=_BANK_WORDS)] = None
    chainage_km: Annotated[
        Chainage | None, Column("距離標", "Of a point, or of the start of a line", "km", ("起点距離標",))
    ] = None
    chainage_end_km: Annotated[Chainage | None, Column("終点距離標", "Of the end of a line", "km")] = None
    crest_el_m: Annotated[Elevation | None, Column("天端高", "Crest level", "T.P. m")] = None
    ground_el_m: Annotated[Elevation | None, Column("堤内地盤高", "Ground level on the land side", "T.P. m")] = None
    water_level_m: Annotated[Elevation | None, Column("照査外水位", "Water level of H28 II 2.3", "T.P. m")] = None
    normal_level_m: Annotated[Elevation | None, Column("平常時最高水位", "Highest normal level", "T.P. m")] = None
    high_tide_m: Annotated[Elevation | None, Column("朔望平均満潮位", "Mean high spring tide", "T.P. m")] = None
    wave_height_m: Annotated[
        float | None, Field(ge=0, le=20), Column("波浪の影響", "What waves add to the high tide", "m", ("波高",))
    ] = None
    tsunami_level_m: Annotated[
        Elevation | None, Column("施設計画上の津波高", "Level of the planned tsunami", "T.P. m", ("津波高",))
    ] = None
    crest_width_m: Annotated[float | None, Field(gt=0, le=200), Column("天端幅", "Crest width", "m")] = None
    slope: Annotated[
        float | None, Field(ge=0, le=50), Column("法勾配", "n of a side slope of 1:n", "1:n", ("川裏法勾配",))
    ] = None
    river_slope: Annotated[float | None, Field(ge=0, le=50), Column("川表法勾配", "If not `slope`", "1:n")] = None
    river_ground_el_m: Annotated[
        Elevation | None, Column("堤外地盤高", "Ground level on the river side, if not `ground_el_m`", "T.P. m")
    ] = None
    body_soil: Annotated[str | None, Column("堤体土質", "The Japanese name of a levee's fill")] = None
    body_n: Annotated[float | None, Field(ge=0, le=50), Column("堤体N値", "N of the fill")] = None
    body_cohesion_kn_m2: Annotated[
        float | None, Field(ge=0, le=500), Column("堤体粘着力", "Cohesion of the fill", "kN/m2")
    ] = None
    body_friction_deg: Annotated[
        float | None, Field(ge=0, le=50), Column("堤体内部摩擦角", "Friction angle of the fill", "degrees")
    ] = None
    body_water_el_m: Annotated[
        Elevation | None, Column("堤体内水位", "Water table under the crest; not the river's level", "T.P. m")
    ] = None
    body_sunk_m: Annotated[
        float | None, Field(ge=0, le=10), Column("めり込み量", "How far the fill has sunk into the ground", "m")
    ] = None
    settlement_m: Annotated[
        float | None, Field(ge=0, le=20), Column("地震時沈下量", "A levee's settlement, from your own analysis", "m")
    ] = None
    important: Annotated[
        bool | None, Column("重要度", "Picks performance 2 or 3; unknown counts as important", words=_IMPORTANCE_WORDS)
    ] = None
    borehole_id: Annotated[str | None, Column("ボーリング番号", "Overrides the nearest boring")] = None
    zone: Annotated[Zone | None, Column("地域区分", "Overrides the zone of the position")] = None
    ground_type: Annotated[GroundType | None, Column("地盤種別", "Overrides the boring's", words=_GROUND_WORDS)] = None
    edition: Annotated[EditionName | None, Column("適用指針", "Overrides the newest edition", words=_EDITION_WORDS)] = (
        None
    )

    @property
    def governing_edition(self) -> Edition:
        return in_force(self.type, self.edition) if self.edition else editions_for(self.type)[-1]

    @property
    def sunken_crest(self) -> Text | None:
        crest_m, ground_m = self.crest_el_m, self.ground_el_m
        if crest_m is None or ground_m is None or crest_m > ground_m:
            return None
        return Text(
            f"the crest ({crest_m:g} m) is not above the ground ({ground_m:g} m)",
            f"天端高（{crest_m:g} m）が堤内地盤高（{ground_m:g} m）以下です",
        )

    @model_validator(mode="after")
    def _edition_covers_type(self) -> Self:
        if self.edition not in (None, self.governing_edition.name):
            names = ", ".join(edition.name for edition in editions_for(self.type))
            raise InputError(
                f"edition {self.edition} has no part on a {self.type}; use {names}",
                f"指針 {self.edition} には {self.type} の規定がありません（使用できる版: {names}）",
            )
        return self

    @model_validator(mode="after")
    def _pairs_are_whole(self) -> Self:
        for name, other in _PAIRS:
            if getattr(self, name) is not None and getattr(self, other) is None:
                headers = self.columns()
                raise InputError(f"{name} needs {other}", f"{headers[name].ja}には{headers[other].ja}も必要です")
        return self

    @model_validator(mode="after")
    def _levels_agree(self) -> Self:
        crest_m = self.crest_el_m
        if self.type in (*BARRIERS, StructureType.SLUICEWAY) and self.sunken_crest:
            raise InputError(*self.sunken_crest)
        for name in ("river_ground_el_m", "body_water_el_m"):
            if crest_m is not None and (level_m := getattr(self, name)) is not None and level_m > crest_m:
                raise InputError(
                    f"{name} ({level_m:g} m) is above the crest ({crest_m:g} m)",
                    f"{self.columns()[name].ja}（{level_m:g} m）が天端高（{crest_m:g} m）を超えています",
                )
        levels_m = [level for name in _LEVELS if (level := getattr(self, name)) is not None]
        if levels_m and (span_m := max(levels_m) - min(levels_m)) > GREATEST_HEIGHT_M:
            raise InputError(
                f"the crest, ground and water levels span {span_m:g} m; all must be T.P. metres",
                f"天端高・堤内地盤高・照査外水位の差が{span_m:g} mあります。いずれもT.P.（m）で記入してください",
            )
        return self


_LEVELS = [name for name, column in Structure.columns().items() if column.unit == "T.P. m"]


def not_given(*names: str) -> list[Text]:
    return [Text(f"{name} is not given", f"{Structure.columns()[name].ja}が未記入です") for name in names]
