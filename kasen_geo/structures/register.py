"""A row of the register of structures."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from kasen_geo.guideline import editions_for
from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.terms import EditionName, GroundType, StructureType, Zone
from kasen_geo.messages import InputError
from kasen_geo.schema import Column, Elevation, Row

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
_EDITION_WORDS = {"平成24年": EditionName.H24, "平成28年": EditionName.H28, "令和6年": EditionName.R6}


class Structure(Row):
    table_names = ("structures", "施設", "施設台帳")

    id: Annotated[str, Column("施設番号", "Unique, and text: `0001` stays `0001`")]
    name: Annotated[str | None, Column("施設名", "Shown in the results", aliases=("施設名称",))] = None
    type: Annotated[StructureType, Column("種別", "The type of structure", aliases=("施設種別",), words=TYPE_WORDS)]
    basin: Annotated[str | None, Column("水系名", "Groups the summary", aliases=("水系",))] = None
    crest_el_m: Annotated[Elevation | None, Column("天端高", "Crest level", "T.P. m")] = None
    ground_el_m: Annotated[Elevation | None, Column("堤内地盤高", "Ground level on the land side", "T.P. m")] = None
    water_level_m: Annotated[Elevation | None, Column("照査外水位", "Water level of H28 II 2.3", "T.P. m")] = None
    crest_width_m: Annotated[float | None, Field(gt=0, le=200), Column("天端幅", "Crest width", "m")] = None
    slope: Annotated[float | None, Field(ge=0, le=50), Column("法勾配", "n of a side slope of 1:n", "1:n")] = None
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
        editions = editions_for(self.type)
        return next((edition for edition in editions if edition.name == self.edition), editions[-1])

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
    def _levels_agree(self) -> Self:
        crest_m, ground_m = self.crest_el_m, self.ground_el_m
        if self.type in BARRIERS and crest_m is not None and ground_m is not None and crest_m <= ground_m:
            raise InputError(
                f"the crest ({crest_m:g} m) is not above the ground ({ground_m:g} m)",
                f"天端高（{crest_m:g} m）が堤内地盤高（{ground_m:g} m）以下です",
            )
        levels_m = [level for level in (crest_m, ground_m, self.water_level_m) if level is not None]
        if levels_m and (span_m := max(levels_m) - min(levels_m)) > GREATEST_HEIGHT_M:
            raise InputError(
                f"the crest, ground and water levels span {span_m:g} m; all three must be T.P. metres",
                f"天端高・堤内地盤高・照査外水位の差が{span_m:g} mあります。いずれもT.P.（m）で記入してください",
            )
        return self
