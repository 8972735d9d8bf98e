"""One structure, or one reach of it: its checks, what is missing or assumed, and its boring."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QPushButton, QTabWidget, QVBoxLayout, QWidget

from ..sources import query
from ..words import CATALOGUE, VERDICTS, localised, tr, type_label, verdict_label
from .boring_log import BoringLog, Log
from .tables import Column, Table, ratio_text, verdict_column


class Details(QWidget):
    calculation_wanted = pyqtSignal(object, str)  # the results, and the id

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.reaches = QLabel(), QComboBox()
        self.heading.setTextFormat(Qt.TextFormat.PlainText)
        self.heading.setWordWrap(True)
        self.checks, self.notes, self.boring, self.tabs = Table(), Table(wrap=True), BoringLog(), QTabWidget()
        self.tabs.addTab(self.checks, tr("Checks", "照査"))
        self.tabs.addTab(self.notes, tr("Missing or assumed", "不足・仮定"))
        self.tabs.addTab(self.boring, tr("Boring", "柱状図"))
        self.calculation = QPushButton(tr("Calculation", "計算書"))
        self.calculation.setToolTip(tr("Open this structure's in the browser", "この施設の計算書をブラウザで開きます"))
        self.calculation.clicked.connect(lambda: self.calculation_wanted.emit(*self._shown))
        self.tabs.setCornerWidget(self.calculation)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.heading, self.reaches, self.tabs):
            layout.addWidget(widget)
        self.reaches.activated.connect(lambda at: self.show_structure(*self._shown, self.reaches.itemData(at)))
        self.clear()

    def clear(self) -> None:
        self.heading.setText(tr("Pick a structure, here or on the map.", "一覧または地図で施設を選択してください。"))
        self.reaches.hide()
        self.calculation.setEnabled(False)
        self.checks.fill([], [])
        self.notes.fill([], [])
        self.boring.show_log(None)

    def show_structure(self, path: Path, structure_id: str, reach: int | None = None) -> None:
        """With no reach, the governing one."""
        self._shown: tuple[Path, str] = (path, structure_id)
        (structure,) = query(path, "SELECT * FROM structures WHERE id = ?", structure_id)
        reaches = query(path, "SELECT * FROM levee_reaches WHERE id = ? ORDER BY reach", structure_id)
        reach = reach or structure["reach"]
        section = next((one for one in reaches if one["reach"] == reach), structure)
        self.reaches.clear()
        for one in reaches:
            span = "{from_m:.0f}-{to_m:.0f} m" if one["from_km"] is None else "{from_km:.3f}-{to_km:.3f} km"
            self.reaches.addItem(f"{span.format_map(one)}: {verdict_label(one['verdict'])}", one["reach"])
        self.reaches.setCurrentIndex(self.reaches.findData(reach))
        self.reaches.setVisible(bool(reaches))
        self.calculation.setEnabled(True)

        def rows(table: str) -> list[Any]:
            return query(path, f"SELECT * FROM {table} WHERE id = ? AND reach IS ?", structure_id, reach)

        checks = sorted(rows("checks"), key=lambda row: (list(VERDICTS).index(row["verdict"]), -(row["ratio"] or 0)))
        self.heading.setText(_heading(structure, section))
        self.checks.fill([one for one in _check_columns() if any(row[one.key] is not None for row in checks)], checks)
        self.notes.fill([Column("kind", ""), Column("text", "")], _notes(checks, rows("assumptions")))
        self.notes.horizontalHeader().hide()
        self.boring.show_log(_log(path, section["borehole_id"], dict(section), rows("site_liquefaction")))

    def show_boring(self, path: Path, borehole_id: str) -> None:
        self.clear()
        self.heading.setText(borehole_id)
        assumptions = query(path, "SELECT * FROM assumptions WHERE id IS NULL AND borehole_id = ?", borehole_id)
        self.notes.fill([Column("kind", ""), Column("text", "")], _notes([], assumptions))
        judged = query(path, "SELECT * FROM liquefaction WHERE borehole_id = ?", borehole_id)
        self.boring.show_log(_log(path, borehole_id, {}, judged))
        self.tabs.setCurrentWidget(self.boring)


def _heading(structure: Any, section: Any) -> str:
    name = " ".join(filter(None, (structure["id"], structure["name"])))
    site = tr("Zone {}, ground type {}, performance {}", "地域区分 {}、地盤種別 {}、耐震性能{}")
    return "\n".join(
        [
            f"{name} ({type_label(structure['type'])}): {verdict_label(structure['verdict'])}",
            site.format(section["zone"], section["ground_types"] or "-", structure["performance"]),
            section[localised("message")],
        ]
    )


def _amount(value: float) -> str:
    """An angle in radians needs more places than a force."""
    return f"{value:.{4 if 0 < abs(value) < 0.1 else 2 if abs(value) < 100 else 0}f}"


def _check_columns() -> list[Column]:
    directions = {"along_flow": tr("Along", "水流方向"), "across_flow": tr("Across", "直角方向")}
    return [
        verdict_column(tr("Verdict", "判定")),
        Column("ratio", tr("Ratio", "比"), ratio_text),
        Column("motion", tr("Motion", "地震動")),
        Column("part", tr("Part", "部位")),
        Column(
            "aspect", tr("Compared", "比較内容"), lambda aspect: tr(*CATALOGUE["aspects"].get(aspect, (aspect,) * 2))
        ),
        Column("demand", tr("Demand", "応答値"), _amount),
        Column("capacity", tr("Capacity", "限界値"), _amount),
        Column("unit", tr("Unit", "単位")),
        Column("clause", tr("Clause", "条項")),
        Column(localised("title"), tr("Check", "照査項目")),
        Column("outside_source", tr("Outside analysis", "外部解析")),
        Column(
            "member",
            tr("Member", "部材"),
            lambda member: tr(member.replace("_", " "), CATALOGUE["members"].get(member, member)),
        ),
        Column("direction", tr("Direction", "方向"), directions.__getitem__),
    ]


def _notes(checks: list[Any], assumptions: list[Any]) -> list[dict[str, str]]:
    message = localised("message")
    missing = dict.fromkeys(check[message] for check in checks if check["verdict"] == "incomplete")
    return [
        *({"kind": tr("Missing", "不足"), "text": text} for text in missing),
        *({"kind": tr("Assumed", "仮定"), "text": row[message]} for row in assumptions),
    ]


def _log(path: Path, borehole_id: str | None, section: dict[str, Any], judged: list[Any]) -> Log | None:
    holes, layers, tests = (
        query(path, f"SELECT * FROM {table} WHERE borehole_id = ? ORDER BY {order}", borehole_id)
        for table, order in (("boreholes", "fid"), ("borehole_layers", "top_m"), ("borehole_spt", "depth_m"))
    )
    if not holes:
        return None
    levels_m = holes[0]["elevation_m"], section.get("ground_el_m")  # for results that do not store the offset
    offset_m = section.get("borehole_offset_m", 0.0 if None in levels_m else round(levels_m[0] - levels_m[1], 6))
    return Log(holes[0], layers, tests, judged, offset_m or 0.0)
