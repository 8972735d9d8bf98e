"""An algorithm that reads borings and writes a results GeoPackage."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any
from uuid import uuid4

from qgis.core import (
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingOutputNumber,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterString,
    QgsProcessingUtils,
)

from .. import result_layers
from ..engine import EngineError
from ..input_layers import BORING_TABLES
from ..sources import file_of, layers_on
from ..threads import on_main_thread
from ..words import VERDICTS, table_title, tr
from .base import Algorithm, Parameters, language_parameter
from .inputs import Inputs

ANY_TABLE = [QgsProcessing.SourceType.TypeVector]
_BORING_PARAMETERS = {"BOREHOLE_POINTS" if table == "boreholes" else table.upper(): table for table in BORING_TABLES}


class Assessment(Algorithm):
    inputs: Inputs

    def add_borings(self) -> None:
        file = tr("Borings: a zip, XML, workbook or GeoPackage", "ボーリング（zip、XML、ブック、GeoPackage）")
        self.addParameter(QgsProcessingParameterFile("BOREHOLES", file, optional=True))
        folder, title = QgsProcessingParameterFile.Behavior.Folder, tr("Borings: a folder", "ボーリング（フォルダ）")
        self.addParameter(QgsProcessingParameterFile("BOREHOLE_FOLDER", title, folder, optional=True))
        for name, table in _BORING_PARAMETERS.items():
            title = tr("As layers: ", "レイヤで指定: ") + table_title(table)
            self.add_advanced(QgsProcessingParameterFeatureSource(name, title, ANY_TABLE, optional=True))

    def add_output(self, layers: tuple[str, ...]) -> None:
        self.add_regions_and_crs()
        title = tr("Other height datums: as A.P.=-1.134, one a line", "T.P.以外の基準面（A.P.=-1.134 の形で1行ずつ）")
        self.add_advanced(QgsProcessingParameterString("DATUMS", title, multiLine=True, optional=True))
        title = tr("Unverified values to override: NAME=VALUE, one a line", "未確認の値の変更（名前=値 を1行ずつ）")
        self.add_advanced(QgsProcessingParameterString("SET", title, multiLine=True, optional=True))
        title = tr("Fail if a row or file is set aside", "除外した行やファイルがあれば失敗とする")
        self.add_advanced(QgsProcessingParameterBoolean("STRICT", title, False))
        self.add_advanced(language_parameter(tr("Language of messages and legends", "メッセージと凡例の言語")))
        self.addParameter(
            QgsProcessingParameterBoolean("LOAD", tr("Show the results on the map", "結果を地図に表示する"), True)
        )
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", tr("Results", "結果"), "GeoPackage (*.gpkg)"))
        self.addOutput(
            QgsProcessingOutputNumber("SET_ASIDE", tr("Rows and files set aside", "除外した行とファイルの数"))
        )
        for table in layers:
            self.addOutput(QgsProcessingOutputVectorLayer(f"RESULT_{table.upper()}", table_title(table)))

    def take(self, parameters: Parameters, name: str, table: str, context: Any) -> Any:
        """Let a parameter's layer stand for a table. Gives the layer, if there is one."""
        if (taken := self.snapshot(parameters, name, context)) is None:
            return None
        layer = self.layer(parameters, name, context)
        self.inputs.layers[table] = taken
        self.inputs.read += filter(None, [file_of(layer)])
        return layer

    def gather(self, parameters: Parameters, context: Any) -> None:
        self.inputs = Inputs()
        file = self.path(parameters, "BOREHOLES", context)
        if file and any(layer.isModified() for layer in layers_on(Path(file), context.project())):
            message = tr(
                "{} has unsaved edits: save them, or give it as layers",
                "{} に未保存の編集があります。保存するか、レイヤで指定してください",
            )
            raise QgsProcessingException(message.format(file))
        layers = {table: self.take(parameters, name, table, context) for name, table in _BORING_PARAMETERS.items()}
        if layers["boreholes"]:
            self.inputs.add_neighbours(layers["boreholes"], BORING_TABLES, context.project())

    def request(self, parameters: Parameters, context: Any, files: dict[str, str]) -> Parameters:
        raise NotImplementedError

    def work(self, parameters: Parameters, context: Any, feedback: Any, scratch: Path) -> Parameters:
        given = {name: self.path(parameters, name, context) for name in ("BOREHOLES", "BOREHOLE_FOLDER", "REGIONS")}
        target = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute()
        if target.suffix.lower() != ".gpkg":
            raise EngineError(
                tr("{}: the output's name must end in .gpkg", "{}: 出力の拡張子は .gpkg です").format(target)
            )
        read = [*self.inputs.read, *map(Path, filter(None, given.values()))]
        if target.exists() and any(path.exists() and path.samefile(target) for path in read):
            raise EngineError(tr("{}: the output would replace an input", "{}: 出力先が入力と同じです").format(target))

        files, copies = self.inputs.stage(scratch, feedback.isCanceled)
        request = self.request(parameters, context, files)
        request["options"] |= {
            "crs": self.crs(parameters, context),
            "datums": self.lines(parameters, "DATUMS", context),
        }
        request |= {
            "boreholes": list(filter(None, (given["BOREHOLES"], given["BOREHOLE_FOLDER"], files.get("boreholes")))),
            "regions": given["REGIONS"],
            "settings": self.lines(parameters, "SET", context),
            "language": self.language(parameters, context),
            "output": str(scratch / "results.gpkg"),  # a cancelled engine leaves nothing beside the user's files
            "copies": copies,
            "facts": self.inputs.facts,
        }
        try:
            summary = self.ask(request, feedback)
        except EngineError as error:
            raise EngineError(_naming_layers(str(error), copies)) from None
        written = self._deliver(
            scratch / "results.gpkg", target, self.parameterAsBool(parameters, "LOAD", context), context
        )
        if written != target:
            message = tr(
                "{} is locked by another program, so the results are in {}", "{} は使用中のため {} に出力しました"
            )
            feedback.reportError(message.format(target, written), False)
        if summary["set_aside"]:
            message = tr(
                "{} rows or files were set aside: see the problems",
                "{}件の行またはファイルを除外しました。入力の問題を確認してください",
            )
            if self.parameterAsBool(parameters, "STRICT", context):
                raise QgsProcessingException(message.format(summary["set_aside"]))
            feedback.pushWarning(message.format(summary["set_aside"]))
        feedback.setProgress(100)
        outputs = {"OUTPUT": str(written), "SET_ASIDE": summary["set_aside"]}
        for name in (output.name() for output in self.outputDefinitions()):
            if name.startswith("RESULT_"):
                outputs[name] = f"{written}|layername={name.removeprefix('RESULT_').lower()}"
            elif name.lower() in VERDICTS:
                outputs[name] = summary["verdicts"].get(name.lower(), 0)
        return outputs

    def _temporary_run(self, target: Path) -> str | None:
        """What tells a repeat of this run from another, if its output has no name of its own."""
        if Path(QgsProcessingUtils.tempFolder()) not in target.parents:
            return None
        layers = (layer.layer_id for table, layer in self.inputs.layers.items() if table == "structures")
        return f"{self.name()}:{self.inputs.file or next(layers, '')}"

    def _deliver(self, result: Path, target: Path, load: bool, context: Any) -> Path:
        project, draft = context.project(), target.with_name(f".kasen-{uuid4().hex[:12]}.gpkg")

        def swap() -> Path:
            written = result_layers.replace(draft, target, project)
            if project and (load or result_layers.layers_of(written, project)):
                result_layers.load(written, project, self._temporary_run(target))
            return written

        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            shutil.copyfile(result, draft)
            return on_main_thread(swap)
        finally:
            draft.unlink(missing_ok=True)


def _naming_layers(message: str, copies: list[dict[str, Any]]) -> str:
    for copy in copies:
        message = message.replace(f"{copy['file']} [{copy['table']}]", copy["name"])
    for copy in copies:
        message = message.replace(copy["file"], copy["name"])
    return message
