"""Tables from CSV files, workbooks and GIS files, before any column is understood."""

import csv
import io
import re
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import shapely

from kasen_geo.formats import gis
from kasen_geo.formats.sources import files_in, printable, require, unreadable
from kasen_geo.formats.text import decode
from kasen_geo.messages import InputError, Origin, Text
from kasen_geo.version import FORMAT_VERSION

HEADER_WITHIN_ROWS = 30
STAMP_TABLES = ("about", "run")
_TEXT, _WORKBOOK = (".csv", ".tsv", ".txt"), (".xlsx", ".xlsm")
TABLE_SUFFIXES = (*_TEXT, *_WORKBOOK, *gis.SUFFIXES)

IsHeader = Callable[[str], bool]


class Line(NamedTuple):
    number: int  # as a spreadsheet numbers it; in a GeoPackage, the feature id
    cells: Sequence[str]
    geometry: shapely.Geometry | None = None
    fault: Text | None = None


@dataclass(frozen=True, eq=False)
class Table:
    origin: Origin
    header: Sequence[str]
    lines: Sequence[Line]
    has_geometry: bool = False
    crs: str | None = None
    typed: pd.DataFrame | None = None  # the same cells, where the file gives its columns types
    role: str | None = None  # what it was given as, whatever its name

    @property
    def label(self) -> str:
        return f"{self.origin.source} [{self.origin.table}]" if self.origin.table else self.origin.source


def read_tables(path: Path, is_header: IsHeader = lambda _: False) -> list[Table]:
    """Every table in a file, or in the GIS files of a zip or folder. `is_header` helps to skip a title."""
    require(path)
    suffix, origin = path.suffix.lower(), Origin(printable(path.name))
    try:
        if path.is_dir() or suffix == ".zip":
            tables = _packed_layers(path)
        elif suffix in _TEXT:
            tables = [_csv(decode(path.read_bytes()), origin, is_header)]
        elif suffix in _WORKBOOK:
            tables = _sheets(path, origin, is_header)
        elif suffix in gis.SUFFIXES:
            tables = _layers(path, origin)
        else:
            kinds = ", ".join(TABLE_SUFFIXES)
            raise InputError(
                f"not a kind of file that is read ({kinds})", f"対応していない形式です（対応形式: {kinds}）"
            )
        return [table for table in tables if not _is_stamp(table)]
    except OSError as error:
        raise unreadable(error).at(origin.source) from None
    except InputError as error:
        raise error.at(origin.source) from None


def _is_stamp(table: Table) -> bool:
    """Whether this is our own table of metadata, which must not be from a later release."""
    if table.origin.table not in STAMP_TABLES or list(table.header) != ["key", "value"]:
        return False
    require_known_version({line.cells[0]: line.cells[1] for line in table.lines}.get("format_version", ""))
    return True


def require_known_version(version: str) -> None:
    if not version.isdecimal() or int(version) > FORMAT_VERSION:
        raise InputError(
            f"the file has format version '{version}', and this release reads up to {FORMAT_VERSION}; update kasen-geo",
            f"ファイルの形式は版「{version}」で、この版が読めるのは{FORMAT_VERSION}までです。kasen-geoを更新してください",
        )


def _header_score(cells: Sequence[str], is_header: IsHeader) -> int:
    return sum(map(is_header, cells))


def _under_header(lines: Iterable[Line], origin: Origin, is_header: IsHeader) -> Table:
    filled = [line for line in lines if line.fault or any(cell.strip() for cell in line.cells)]
    if not filled:
        return Table(origin, [], [])
    top = filled[:HEADER_WITHIN_ROWS]
    at = next((i for i, line in enumerate(top) if _header_score(line.cells, is_header) >= 2), 0)
    return Table(origin, [cell.strip() for cell in filled[at].cells], filled[at + 1 :])


def _csv(text: str, origin: Origin, is_header: IsHeader) -> Table:
    physical = io.StringIO(text.rstrip("\x1a"), newline="").readlines()

    def fit(delimiter: str) -> int:
        top = islice(_records(physical, delimiter), HEADER_WITHIN_ROWS)
        return max((_header_score(line.cells, is_header) for line in top), default=0)

    table = _under_header(_records(physical, max(",\t;|", key=fit)), origin, is_header)
    width = max((i + 1 for i, name in enumerate(table.header) if name), default=0)

    def checked(line: Line) -> Line:
        # A cell too few or too many moves values into their neighbours' columns, where they may well look right.
        if line.fault or (len(line.cells) >= width and not "".join(line.cells[len(table.header) :]).strip()):
            return line
        count = len(line.cells)
        en, ja = f"the row has {count} cells and the header {width}", f"見出しは{width}列ですが、この行は{count}列です"
        return line._replace(fault=Text(en, ja))

    return replace(table, lines=[checked(line) for line in table.lines])


def _records(physical: list[str], delimiter: str) -> Iterator[Line]:
    """A stray quotation mark spoils its own row, and does not swallow those after it."""
    start = number = 0
    while start < len(physical):
        rest = (physical[i] for i in range(start, len(physical)))
        reader = csv.reader(rest, delimiter=delimiter, strict=True, skipinitialspace=delimiter != "\t")
        first = start
        try:
            for cells in reader:
                number, start = number + 1, first + reader.line_num
                yield Line(number, cells)
        except csv.Error as error:
            fault = Text(f"the row is not valid CSV ({error})", f"CSVとして読めない行です（{error}）")
            yield Line(number + 1, physical[start].split(delimiter), fault=fault)
            number, start = number + 1, start + 1


def _sheets(path: Path, origin: Origin, is_header: IsHeader) -> list[Table]:
    import openpyxl  # slow to import, and most runs have no workbook

    def lines(values: Any, formulas: Any) -> Iterator[Line]:
        for sheet in (values, formulas):
            sheet.reset_dimensions()  # some programs record too small a size, which would cut the table short
        for number, (cells, typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
            yield Line(number, [_cell_text(cell, source) for cell, source in zip(cells, typed, strict=True)])

    data = path.read_bytes()
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
            return [
                _under_header(lines(values, formulas), origin._replace(table=values.title), is_header)
                for values, formulas in zip(*(book.worksheets for book in books), strict=True)
            ]
    except Exception as error:  # a damaged workbook raises whatever its zip, XML or number parser does
        raise unreadable(error) from None


def _cell_text(cell: Any, source: Any) -> str:
    if cell.value is None:  # a formula that was never calculated is not a blank; one that gives "" is
        return str(source.value) if source.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(cell.value, int) and re.fullmatch("0+", cell.number_format):
        return _text(cell.value).zfill(len(cell.number_format))
    return _text(cell.value)


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if value != value else repr(value).removesuffix(".0")
    return "" if value is None or value is pd.NaT or value is pd.NA else str(value)


def _layers(path: Path, origin: Origin) -> list[Table]:
    tables = []
    for name, frame in gis.read_layers(path).items():
        spatial = hasattr(frame, "crs")
        geometries = frame.geometry.array if spatial else [None] * len(frame)
        crs = frame.crs.to_string() if spatial and frame.crs and "undefined" not in frame.crs.name.lower() else None
        cells = pd.DataFrame(frame).drop(columns=frame.geometry.name) if spatial else frame
        numbers = frame.index.tolist() if name else range(1, len(frame) + 1)
        rows = zip(numbers, cells.astype(object).to_numpy(), geometries, strict=True)
        lines = [Line(number, list(map(_text, row)), geometry) for number, row, geometry in rows]
        tables.append(Table(origin._replace(table=name), list(cells.columns), lines, spatial, crs, cells))
    return tables


def _packed_layers(path: Path) -> list[Table]:
    """Members are copied out under names of our own, so that their names and encodings do not matter."""
    stems: dict[str, int] = {}
    copies: dict[Path, Origin] = {}
    with tempfile.TemporaryDirectory() as folder:
        for file in files_in(path):
            suffix = file.path.suffix.lower()
            if suffix in (*gis.SUFFIXES, *gis.SHAPEFILE_PARTS, ".zip") and not file.path.name.startswith("._"):
                copy = Path(folder, f"{stems.setdefault(str(file.path.with_suffix('')), len(stems))}{suffix}")
                copy.write_bytes(file.read())
                copies[copy] = file.origin
        # MLIT ships each data set as both a shapefile and GeoJSON.
        chosen = [
            c
            for c in copies
            if c.suffix == ".shp" or (c.suffix in gis.SUFFIXES and c.with_suffix(".shp") not in copies)
        ]
        if not chosen:
            raise InputError(
                "it holds no GeoPackage, shapefile or GeoJSON",
                "GeoPackage、シェープファイル、GeoJSONが含まれていません",
            )
        return [table for copy in chosen for table in _layers(copy, copies[copy])]
