"""`kasen:boreholes`."""

from __future__ import annotations

from typing import Any

from ..words import tr
from .assessment import Assessment
from .base import Parameters, edition_parameter


class Boreholes(Assessment):
    def displayName(self) -> str:
        return tr("Import borings", "ボーリングを取り込む")

    def shortHelpString(self) -> str:
        return tr(
            "Reads ボーリング交換用データ and its laboratory lists, and gives ground type and liquefaction. "
            "The output also serves as the borings of a check.",
            "ボーリング交換用データと土質試験結果一覧表を読み込み、地盤種別と液状化を判定します。"
            "出力は照査の入力にも使えます。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        self.add_borings()
        self.addParameter(edition_parameter("EDITION", tr("Edition", "指針の版"), "r6"))
        self.add_output(("boreholes",))

    def request(self, parameters: Parameters, context: Any, files: dict[str, str]) -> Parameters:
        edition = self.choice(parameters, "EDITION", "editions", context)
        return {**super().request(parameters, context, files), "job": "boreholes", "edition": edition}
