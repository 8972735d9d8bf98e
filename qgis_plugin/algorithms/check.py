"""`kasen:check`."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ..words import VERDICTS, tr, verdict_label
from .base import Parameters
from .study import Study


class Check(Study):
    def displayName(self) -> str:
        return tr("Check structures", "施設を照査")

    def shortHelpString(self) -> str:
        return tr(
            "Checks a register against 河川構造物の耐震性能照査指針: levees, floodwalls, gates, sluiceways, weirs and "
            "pump stations. Each gets its zone, boring, ground type, motions and liquefaction. "
            "A check that lacks input says what is missing.\n"
            "If the register is a layer of a GeoPackage, the other tables of that file come along.",
            "河川構造物の耐震性能照査指針により、堤防・特殊堤・水門・樋門・堰・揚排水機場を照査します。各施設の地域区分、"
            "ボーリング、地盤種別、地震動、液状化を求めます。入力が不足する照査項目は、不足の内容を示します。\n"
            "台帳がGeoPackageのレイヤの場合、同じファイルの他の表も使用します。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        self.add_register()
        self.add_rest_of_basin()
        self.add_output(("structures", "levee_reaches", "boreholes"))
        for verdict in VERDICTS:
            self.addOutput(QgsProcessingOutputNumber(verdict.upper(), verdict_label(verdict)))

    def request(self, parameters: Parameters, context: Any, files: dict[str, str]) -> Parameters:
        return {**super().request(parameters, context, files), "job": "check"}
