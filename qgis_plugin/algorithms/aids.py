"""The planning aids: `kasen:plan`, `kasen:scenario`, `kasen:compare` and `kasen:compareeditions`."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterEnum, QgsProcessingParameterFile

from ..words import CATALOGUE, not_a_check, tr
from .base import Parameters, edition_parameter
from .producer import Producer
from .study import Study


class _Aid(Producer):
    def groupId(self) -> str:
        return "aids"

    def group(self) -> str:
        return tr("Planning aids", "計画の参考資料")

    def purpose(self) -> str:
        raise NotImplementedError

    def shortHelpString(self) -> str:
        return f"{self.purpose()}\n{not_a_check()}{tr('.', '。')}"


class Plan(_Aid, Study):
    def displayName(self) -> str:
        return tr("Plan works and borings", "対策と追加調査を計画")

    def purpose(self) -> str:
        return tr(
            "From the inputs of a check: what to fix first, what would pass, and where one more boring would decide "
            "the most. A DEM, and with it a population, weigh each failure by its flood. "
            "It analyses each section several times, so it takes longer than the check.",
            "照査と同じ入力から、対策の優先順位、照査を満足する対策の目安、追加調査の候補地点を求めます。"
            "DEMと人口があれば、浸水の規模を順位に反映します。各断面を繰り返し解析するため、照査より時間がかかります。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        self.add_register()
        self.add_rest_of_basin()
        title = tr("Population: a raster, or a table of grid squares", "人口（ラスタまたはメッシュの表）")
        self.addParameter(QgsProcessingParameterFile("POPULATION", title, optional=True))
        self.add_output(("priorities", "remedies", "next_borings"))

    def request(self, parameters: Parameters, context: Any, files: dict[str, str]) -> Parameters:
        population = self.input_path(parameters, "POPULATION", context)
        return {**super().request(parameters, context, files), "job": "plan", "population": population}


class Scenario(_Aid, Study):
    def displayName(self) -> str:
        return tr("Rank inspections after an earthquake", "地震後の点検順位を求める")

    def purpose(self) -> str:
        return tr(
            "From the inputs of a check and a raster of the peak acceleration at the surface, real or supposed: "
            "works out liquefaction and levee settlement again, and lists what to inspect, most urgent first.",
            "照査と同じ入力と、実際の地震または想定地震の地表面最大加速度のラスタから、液状化と堤防の沈下を再計算し、"
            "緊急度の高い順に点検箇所を示します。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        self.add_register()
        title = tr("Peak ground acceleration: GeoTIFF or VRT", "地表面最大加速度（GeoTIFF、VRT）")
        self.addParameter(QgsProcessingParameterFile("PGA", title))
        title, units = tr("Its unit", "加速度の単位"), CATALOGUE["pga_units"]
        self.addParameter(QgsProcessingParameterEnum("PGA_UNIT", title, units, defaultValue=0))
        kinds = [tr("Plate boundary (L2-1)", "プレート境界型（L2-1）"), tr("Inland (L2-2)", "内陸直下型（L2-2）")]
        title = tr("Kind of earthquake", "地震のタイプ")
        self.addParameter(QgsProcessingParameterEnum("MOTION", title, kinds, defaultValue=0))
        self.add_rest_of_basin()
        self.add_output(("inspections",))

    def request(self, parameters: Parameters, context: Any, files: dict[str, str]) -> Parameters:
        return super().request(parameters, context, files) | {
            "job": "scenario",
            "pga": self.path(parameters, "PGA", context),
            "pga_unit": self.choice(parameters, "PGA_UNIT", "pga_units", context),
            "motion": self.choice(parameters, "MOTION", "level_2", context),
        }


class CompareEditions(_Aid, Study):
    def displayName(self) -> str:
        return tr("Compare two editions", "指針の版を比較")

    def purpose(self) -> str:
        return tr(
            "Checks a basin under two editions of the guideline, and gives each verdict that changes, with its cause.",
            "同じ流域を指針の2つの版で照査し、判定が変わる施設・区間とその要因を示します。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        self.add_register()
        self.addParameter(edition_parameter("EDITION_BEFORE", tr("Edition before", "変更前の版"), "h24"))
        self.addParameter(edition_parameter("EDITION_AFTER", tr("Edition after", "変更後の版"), "r6"))
        self.add_rest_of_basin()
        self.add_output(("changes",))

    def request(self, parameters: Parameters, context: Any, files: dict[str, str]) -> Parameters:
        editions = [self.choice(parameters, f"EDITION_{when}", "editions", context) for when in ("BEFORE", "AFTER")]
        return {**super().request(parameters, context, files), "job": "compare_editions", "editions": editions}


class Compare(_Aid):
    def displayName(self) -> str:
        return tr("Compare two results", "照査結果を比較")

    def purpose(self) -> str:
        return tr(
            "Gives each verdict that differs between two results files, with its cause. Nothing is checked again.",
            "2つの照査結果のファイルで判定が異なる施設・区間とその要因を示します。再計算は行いません。",
        )

    def initAlgorithm(self, _: Any = None) -> None:
        titles = {"BEFORE": tr("Results before", "変更前の結果"), "AFTER": tr("Results after", "変更後の結果")}
        for name, title in titles.items():
            self.addParameter(QgsProcessingParameterFile(name, title, extension="gpkg"))
        self.add_output(("changes",))

    def request(self, parameters: Parameters, context: Any, files: dict[str, str]) -> Parameters:
        paths = {name.lower(): self.input_path(parameters, name, context) for name in ("BEFORE", "AFTER")}
        return {"job": "compare", **paths}
