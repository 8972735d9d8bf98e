"""`kasen:figures`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

from ..words import tr
from .base import Algorithm, Parameters


class Figures(Algorithm):
    def displayName(self) -> str:
        return tr("Draw the levee figures", "堤防の図を出力")

    def shortHelpString(self) -> str:
        return tr(
            "Writes the long profile of each levee line, and each section that was analysed, as SVG.",
            "堤防ごとの縦断図と、変形解析を行った断面の変形図をSVGで出力します。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        self.addParameter(QgsProcessingParameterFile("RESULTS", tr("Results", "結果"), extension="gpkg"))
        title = tr("Only these structures: one id a line", "対象の施設番号（1行に1件）")
        self.addParameter(QgsProcessingParameterString("IDS", title, multiLine=True, optional=True))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder", "出力先フォルダ")))
        self.addOutput(QgsProcessingOutputNumber("COUNT", tr("Figures written", "出力した図の数")))

    def work(self, parameters: Parameters, context: Any, feedback: Any, scratch: Path) -> Parameters:
        folder = str(Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute())
        ids = [line.strip() for line in self.parameterAsString(parameters, "IDS", context).splitlines() if line.strip()]
        request = {"job": "figures", "results": self.path(parameters, "RESULTS", context), "output": folder, "ids": ids}
        return {"OUTPUT": folder, "COUNT": self.ask(request, feedback)}
