"""`kasen:figures` and `kasen:report`, which turn a results file into a folder of files."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ..words import tr
from .base import Algorithm, Parameters, language_parameter


class _OfResults(Algorithm):
    def initAlgorithm(self, _: Any = None) -> None:
        self.addParameter(QgsProcessingParameterFile("RESULTS", tr("Results", "結果"), extension="gpkg"))
        title = tr("Only these structures: one id a line", "対象の施設番号（1行に1件）")
        self.addParameter(QgsProcessingParameterString("IDS", title, multiLine=True, optional=True))
        self.addParameter(language_parameter(tr("Language", "言語")))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder", "出力先フォルダ")))

    def request(self, parameters: Parameters, context: Any) -> Parameters:
        return {
            "job": self.name(),
            "results": self.path(parameters, "RESULTS", context),
            "output": str(Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute()),
            "ids": self.lines(parameters, "IDS", context),
            "language": self.language(parameters, context),
        }


class Figures(_OfResults):
    def displayName(self) -> str:
        return tr("Draw the figures", "図を出力")

    def shortHelpString(self) -> str:
        return tr(
            "Writes as SVG the long profile of each levee line, each section that was analysed, and the sketches of "
            "the other structures.",
            "堤防の縦断図と変形図、その他の施設の断面図や応答図をSVGで出力します。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        super().initAlgorithm()
        self.addOutput(QgsProcessingOutputNumber("COUNT", tr("Figures written", "出力した図の数")))

    def work(self, parameters: Parameters, context: Any, feedback: Any, scratch: Path) -> Parameters:
        request = self.request(parameters, context)
        return {"OUTPUT": request["output"], "COUNT": self.ask(request, feedback)}


class Report(_OfResults):
    def displayName(self) -> str:
        return tr("Write the report", "報告書を出力")

    def shortHelpString(self) -> str:
        return tr(
            "Writes the summary and a calculation for each structure, as HTML to print from a browser, and the "
            "summary workbook. Ids limit the calculations alone. Each planning aid adds a chapter and sheets.",
            "総括表と施設ごとの計算書（ブラウザで印刷できるHTML）、および照査結果一覧表（xlsx）を出力します。"
            "施設番号を指定すると、計算書をその施設に限ります。計画の参考資料は、総括表の章と一覧表のシートになります。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        super().initAlgorithm()
        title, files = tr("Files of planning aids", "計画の参考資料のファイル"), QgsProcessing.SourceType.TypeFile
        self.addParameter(QgsProcessingParameterMultipleLayers("AIDS", title, files, optional=True))
        title = tr("Processes (by default, one a core)", "プロセス数（既定はコア数）")
        self.add_advanced(QgsProcessingParameterNumber("JOBS", title, optional=True, minValue=1))
        self.addOutput(QgsProcessingOutputHtml("SUMMARY", tr("Summary", "総括表")))
        self.addOutput(QgsProcessingOutputFile("WORKBOOK", tr("Workbook", "照査結果一覧表")))
        self.addOutput(QgsProcessingOutputNumber("COUNT", tr("Calculations written", "出力した計算書の数")))

    def work(self, parameters: Parameters, context: Any, feedback: Any, scratch: Path) -> Parameters:
        aids = self.parameterAsFileList(parameters, "AIDS", context) if parameters.get("AIDS") else []
        request = {
            **self.request(parameters, context),
            "aids": [str(Path(name).absolute()) for name in aids],
            "jobs": self.parameterAsInt(parameters, "JOBS", context) or None,
        }
        written = self.ask(request, feedback)
        return {"OUTPUT": request["output"], **{name.upper(): value for name, value in written.items()}}
