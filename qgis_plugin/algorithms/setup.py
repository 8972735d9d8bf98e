"""`kasen:setup`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingOutputString, QgsProcessingParameterFile

from .. import runtime
from ..words import tr
from .base import Algorithm, Parameters


class Setup(Algorithm):
    def displayName(self) -> str:
        return tr("Install the engine's packages", "計算エンジンのパッケージを導入")

    def shortHelpString(self) -> str:
        return tr(
            "Makes a private Python environment in the QGIS profile, for where QGIS's own Python lacks the packages. "
            "They come from PyPI or, with no network, from a folder of wheels.",
            "QGISのPythonに必要なパッケージがない場合に、プロファイル内に専用のPython環境を作成します。"
            "パッケージはPyPIから、ネットワークがなければwheelのフォルダから導入します。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.addParameter(
            QgsProcessingParameterFile("WHEELS", tr("Folder of wheels", "wheelのフォルダ"), folder, optional=True)
        )
        self.addOutput(QgsProcessingOutputString("PYTHON", "Python"))

    def work(self, parameters: Parameters, context: Any, feedback: Any, scratch: Path) -> Parameters:
        wheels = self.path(parameters, "WHEELS", context)
        return {"PYTHON": runtime.install(wheels, feedback.isCanceled, feedback.pushConsoleInfo).path}
