"""`kasen:check`."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
)

from ..input_layers import BORING_TABLES
from ..sources import table_of
from ..words import CATALOGUE, VERDICTS, table_title, tr, verdict_label
from .assessment import ANY_TABLE, Assessment
from .base import Parameters, is_part
from .inputs import REGISTER_TABLES, edited_twin, read_directly


class Check(Assessment):
    def displayName(self) -> str:
        return tr("Check structures", "施設を照査")

    def shortHelpString(self) -> str:
        return tr(
            "Checks a register against 河川構造物の耐震性能照査指針. Each structure gets its zone, boring, "
            "ground type, motions and liquefaction. Levees are screened; other types list the checks they need.\n"
            "If the register is a layer of a GeoPackage, the levee lines, borings and basins in that file come along.",
            "河川構造物の耐震性能照査指針により施設台帳を照査します。各施設の地域区分、ボーリング、地盤種別、地震動、"
            "液状化を求め、堤防は簡易判定を行い、その他の施設は必要な照査項目を示します。\n"
            "台帳がGeoPackageのレイヤの場合、同じファイルの堤防（線）、ボーリング、流域も使用します。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        kinds, defaults = QgsProcessing.SourceType, CATALOGUE["options"]
        self.addParameter(QgsProcessingParameterFeatureSource("STRUCTURES", tr("Register", "施設台帳"), ANY_TABLE))
        for table, kind in (("levees", kinds.TypeVectorLine), ("basins", kinds.TypeVectorPolygon)):
            self.addParameter(
                QgsProcessingParameterFeatureSource(table.upper(), table_title(table), [kind], optional=True)
            )
        self.add_borings()
        double = QgsProcessingParameterNumber.Type.Double
        title = tr("Wide-area subsidence (m)", "広域地盤沈降量（m）")
        self.addParameter(QgsProcessingParameterNumber("SUBSIDENCE", title, double, optional=True, minValue=0))
        title = tr("Furthest boring (m)", "ボーリングの探索半径（m）")
        self.add_advanced(QgsProcessingParameterNumber("BOREHOLE_RADIUS", title, double, defaults["borehole_radius_m"]))
        title = tr("Longest levee reach (m)", "堤防の区間長の上限（m）")
        self.add_advanced(QgsProcessingParameterNumber("SPACING", title, double, defaults["spacing_m"]))
        self.add_output(("structures", "levee_reaches", "boreholes"))
        for verdict in VERDICTS:
            self.addOutput(QgsProcessingOutputNumber(verdict.upper(), verdict_label(verdict)))

    def gather(self, parameters: Parameters, context: Any) -> None:
        super().gather(parameters, context)
        self.take(parameters, "LEVEES", "levees", context)
        self.take(parameters, "BASINS", "basins", context)
        value, project = parameters["STRUCTURES"], context.project()
        layer = self.layer(parameters, "STRUCTURES", context)
        if not is_part(value) and (file := read_directly(value, layer, project)):
            self.inputs.file = file
            self.inputs.read.append(file)
            self.inputs.facts[f"qgis_file:{file.name}"] = layer.id() if layer else ""
            return
        if layer and not is_part(value) and (edited := edited_twin(layer, project)):
            layer, parameters = edited, {**parameters, "STRUCTURES": edited.id()}
        own = "levees" if layer and table_of(layer) == "levees" and "levees" not in self.inputs.layers else "structures"
        self.take(parameters, "STRUCTURES", own, context)
        wanted = ("basins", *(() if "boreholes" in self.inputs.layers else BORING_TABLES))
        if not is_part(value) and not layer.subsetString() and table_of(layer) in REGISTER_TABLES:
            wanted += REGISTER_TABLES
        self.inputs.add_neighbours(layer, wanted, project)

    def request(self, parameters: Parameters, context: Any, files: dict[str, str]) -> Parameters:
        names = {"SUBSIDENCE": "subsidence_m", "BOREHOLE_RADIUS": "borehole_radius_m", "SPACING": "spacing_m"}
        given = {name: option for name, option in names.items() if self.parameterAsString(parameters, name, context)}
        return {
            "job": "check",
            "structures": [str(path) for path in (self.inputs.file, files.get("structures")) if path],
            "basins": files.get("basins"),
            "options": {option: self.parameterAsDouble(parameters, name, context) for name, option in given.items()},
        }
