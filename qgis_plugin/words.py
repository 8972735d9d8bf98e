"""The user's language, and the engine's vocabulary, which the build writes to catalogue.json."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication

HOME = Path(__file__).parent
CATALOGUE: dict[str, Any] = json.loads((HOME / "catalogue.json").read_text(encoding="utf-8"))
VERDICTS: dict[str, Any] = CATALOGUE["verdicts"]
TABLES: dict[str, Any] = CATALOGUE["tables"]
AIDS: dict[str, Any] = CATALOGUE["aid_layers"]


def language() -> str:
    return "ja" if QgsApplication.locale().lower().startswith("ja") else "en"


def tr(en: str, ja: str) -> str:
    return ja if language() == "ja" else en


def localised(column: str) -> str:
    """The column of the results that has this text in the user's language."""
    return tr(column, f"{column}_ja")


def verdict_label(verdict: str | None) -> str:
    return tr(*VERDICTS[verdict]["label"]) if verdict else tr("Not required", "対象外")


def type_label(kind: str) -> str:
    return tr(kind.replace("_", " ").capitalize(), TABLES["structures"]["columns"]["type"]["choices"][kind])


def not_a_check() -> str:
    return tr(*CATALOGUE["not_a_check"])


def motions() -> dict[str, str]:
    """The columns that the map can be coloured by."""
    return {"verdict": tr("Overall", "総合"), "verdict_l1": "L1", "verdict_l2_1": "L2-1", "verdict_l2_2": "L2-2"}


def table_title(table: str) -> str:
    return {
        "structures": tr("Structures", "施設"),
        "levees": tr("Levee lines", "堤防（線）"),
        "levee_reaches": tr("Levee reaches", "堤防の区間"),
        "boreholes": tr("Borings", "ボーリング"),
        "borehole_links": tr("Boring used", "使用したボーリング"),
        "borehole_layers": tr("Boring layers", "土質区分"),
        "borehole_spt": tr("N values", "N値"),
        "borehole_samples": tr("Laboratory results", "土質試験"),
        "borehole_vs": tr("Measured Vs", "S波速度"),
        "basins": tr("Basins", "流域"),
        "zones": tr("Zones", "地域区分"),
        "rc_sections": tr("RC sections", "RC断面"),
        "problems": tr("Input problems", "入力の問題"),
        **{layer: tr(*title) for layer, title in AIDS.items()},
    }.get(table) or tr(table.replace("_", " ").capitalize(), TABLES[table]["names"][1])
