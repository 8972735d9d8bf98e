"""The engine's interpreter, as QGIS's settings and profile decide it. Call these off the main thread: they wait."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Callable

from qgis.core import QgsApplication, QgsSettings

from . import interpreters
from .engine import Cancelled, EngineError, Interpreter
from .words import CATALOGUE, tr

SETTING = "kasen/python"
_proven: set[tuple[Interpreter, bool]] = set()  # and whether it was for rasters


class NoEngine(EngineError):
    """No interpreter has the engine's packages."""


def private_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath(), "kasen", "environment")


def _requirements(rasters: bool) -> dict[str, str]:
    return {**CATALOGUE["requirements"], **(CATALOGUE["for_rasters"] if rasters else {})}


def interpreter(cancelled: Cancelled, rasters: bool = False) -> Interpreter:
    """The setting or KASEN_PYTHON; else QGIS's own Python; else the private environment."""
    if chosen := QgsSettings().value(SETTING, "") or os.environ.get("KASEN_PYTHON"):
        candidates = [interpreters.chosen_python(chosen)]  # if it does not work, the user must hear of it
    else:
        private = interpreters.private_python(private_folder())
        candidates = [one for one in (interpreters.own_python(), private) if one and Path(one.path).exists()]
    if known := [candidate for candidate in candidates if (candidate, rasters) in _proven]:
        return known[0]
    faults = []
    for candidate in candidates:
        if not (missing := interpreters.lacks(candidate, _requirements(rasters), cancelled)):
            _proven.add((candidate, rasters))
            return candidate
        faults.append(tr("{} lacks {}", "{} に不足: {}").format(candidate.path, ", ".join(missing)))
    advice = tr(
        "The engine is not set up. Use Plugins > kasen-geo > Set up the engine, or the algorithm kasen:setup.",
        "計算エンジンが未設定です。「プラグイン > kasen-geo > 計算エンジンの設定」"
        "またはアルゴリズム kasen:setup を実行してください。",
    )
    raise NoEngine("\n".join([advice, *faults]))


def install(wheels: str | None, cancelled: Cancelled, log: Callable[[str], None]) -> Interpreter:
    base = next((one for one in interpreters.base_pythons() if not interpreters.lacks(one, {}, cancelled)), None)
    if base is None:
        raise EngineError(
            tr(
                "No Python 3.11 or later was found. Install one from python.org, or update QGIS.",
                "Python 3.11以降が見つかりません。python.org からインストールするか、QGISを更新してください。",
            )
        )
    private = interpreters.private_python(private_folder())
    _proven.difference_update({(private, False), (private, True)})
    log(tr("Making an environment from {}", "{} から環境を作成します").format(base.path))
    try:
        interpreters.build_environment(base, private_folder(), _requirements(True), wheels, cancelled, log)
    except OSError as error:
        raise EngineError(str(error)) from None
    if missing := interpreters.lacks(private, _requirements(True), cancelled):
        raise EngineError(tr("These do not load: {}", "読み込めないパッケージ: {}").format(", ".join(missing)))
    _proven.update({(private, False), (private, True)})
    return private
