"""Borings from files, folders and zips. Every file ends up either in a boring or in a problem."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple, TypeVar

from kasen_geo.formats import boring_xml, lab_xml, xml
from kasen_geo.formats.boring_tables import SCHEMAS, boring_tables, read_boring_tables
from kasen_geo.formats.headers import IsHeader, header_test
from kasen_geo.formats.lab_xml import LabList
from kasen_geo.formats.limits import Tally
from kasen_geo.formats.positions import Position
from kasen_geo.formats.reading import Reading
from kasen_geo.formats.rows import recognised
from kasen_geo.formats.sources import File, files_in, printable, require
from kasen_geo.formats.tables import CSV_SUFFIXES, TABLE_SUFFIXES, Table, read_tables, sheets, together
from kasen_geo.formats.text import folded
from kasen_geo.ground.borehole import Borehole
from kasen_geo.messages import InputError, Kind, Origin, Problem, Text
from kasen_geo.progress import Progress, Stage
from kasen_geo.spatial.crs import GRS80

LARGEST_XML_MB = 50
SAME_HOLE_M = 100.0
_NOT_XML = Text(
    "not an XML file, so not read; a workbook or GeoPackage of borings must be given by its own path",
    "XMLファイルではないため読み込みません。ボーリングのブックやGeoPackageは、そのパスを直接指定してください",
)
_NO_TABLE = Text(
    "it has neither the name nor the required columns of one table of borings",
    "ボーリングのどの表の名前にも必須の列にも該当しません",
)
_SET_BROKEN = Text("another table of these borings cannot be read", "同じボーリングの他の表を読み込めません")
_OF_MANY_TABLES = (".xlsx", ".xlsm", ".gpkg")
_TABLE_NAMES = {folded(name) for schema in SCHEMAS for name in schema.table_names}

T = TypeVar("T")


class Delivery(NamedTuple):
    """The folder within which a boring's name is its own."""

    folder: PurePosixPath
    standard: bool  # laid out as an electronic delivery, in DATA and TEST


class _Found(NamedTuple):
    logs: list[tuple[Delivery, Borehole]]
    labs: list[tuple[Delivery, Origin, LabList]]


def read_borings(
    paths: Sequence[Path], crs: str | None, progress: Progress, reading: Reading | None = None
) -> Iterator[Borehole | Problem]:
    """`crs` is that of any tables; XML states its own. Files of one table each, such as CSV, are read as one set."""
    for path in paths:
        require(path)
    found, count, reading = _Found([], []), 0, reading or Reading()
    is_header = header_test(Position, *SCHEMAS)
    loose: defaultdict[PurePosixPath | None, list[Table | Problem]] = defaultdict(list)  # by folder
    for path in paths:
        if path.is_file() and path.suffix.lower() in TABLE_SUFFIXES:
            tables = _attempt([printable(path.name)], partial(read_tables, path, is_header, reading))
            if path.suffix.lower() in _OF_MANY_TABLES:
                yield from _from_tables(tables, crs)
            else:
                loose[None] += [
                    recognised(one, path.stem, SCHEMAS) if isinstance(one, Table) else one for one in tables
                ]
            continue
        for file in files_in(path):
            if file.path.suffix.lower() in CSV_SUFFIXES and folded(file.path.stem) in _TABLE_NAMES:
                loose[file.path.parent] += _attempt([file.origin.source], partial(_csv, file, is_header, reading))
            else:
                yield from _read_file(file, found)
            progress(Stage.READING, count := count + 1, None)
    for tables in loose.values():
        yield from _from_tables(tables, crs)
    yield from _with_labs(found)


def _csv(file: File, is_header: IsHeader, reading: Reading) -> list[Table]:
    return together([replace(one, role=file.path.stem) for one in sheets(file, is_header, Tally())], is_header, reading)


def _attempt(sources: Sequence[str], read: Callable[[], Iterable[T]]) -> list[T | Problem]:
    """An error is put down to the file that it names, or else to the first."""
    try:
        return list(read())
    except InputError as error:
        source = next((one for one in sources if error.text.en.startswith(one)), sources[0])
        return [Problem(Origin(source), Text(*(text.removeprefix(f"{source}: ") for text in error.text)))]


def _from_tables(given: Sequence[Table | Problem], crs: str | None) -> Sequence[Borehole | Problem]:
    """With one file of a set unread, no boring of that set is known to be whole."""
    tables = [one for one in given if isinstance(one, Table)]
    if problems := [one for one in given if isinstance(one, Problem)]:
        return [*problems, *(Problem(table.origin, _SET_BROKEN) for table in tables)]
    unknown = [Problem(one.origin, _NO_TABLE) for one in tables if not one.origin.table and not boring_tables([one])]
    return [
        *unknown,
        *_attempt([one.origin.source for one in tables] or [""], partial(read_boring_tables, tables, crs)),
    ]


def _read_file(file: File, found: _Found) -> list[Problem]:
    if not isinstance(file.opener, InputError) and (file.path.suffix.lower() != ".xml" or file.path.name[:2] == "._"):
        return [Problem(file.origin, _NOT_XML, Kind.IGNORED)]
    warnings: list[Text] = []
    delivery, key = _delivery_of(file.path), None
    try:
        root = xml.parse(file.read(LARGEST_XML_MB))
        if root.tag == boring_xml.ROOT:
            key = _id_of(file.path, delivery)
            found.logs.append((delivery, boring_xml.read_log(root, key, file.origin, warnings)))
        elif root.tag == lab_xml.ROOT:
            found.labs.extend((delivery, file.origin, lab) for lab in lab_xml.read_lab_lists(root, warnings))
        else:
            en = f"neither a boring log nor a laboratory list: its root element is {root.tag}"
            ja = f"ボーリング交換用データでも土質試験結果一覧表でもありません（ルート要素: {root.tag}）"
            expected = re.match("BED|STB", file.path.name, re.IGNORECASE)
            return [Problem(file.origin, Text(en, ja), Kind.SET_ASIDE if expected else Kind.IGNORED)]
    except InputError as error:
        return [Problem(file.origin, error.text, id=key)]
    return [Problem(file.origin, warning, Kind.WARNING, key) for warning in warnings]


def _delivery_of(path: PurePosixPath) -> Delivery:
    folder = path.parent
    while folder.name.upper() in ("DATA", "TEST", "BORING"):
        folder = folder.parent
    return Delivery(folder, folder != path.parent)


def _id_of(path: PurePosixPath, delivery: Delivery) -> str:
    """The file's name. Every delivery has a BED0001, so there the delivery's name goes first."""
    if re.fullmatch(r"BED\d{4}", path.stem, re.IGNORECASE):
        return f"{re.sub(r'(?i)[.]zip$', '', delivery.folder.name)}-{path.stem}"
    return path.stem


def _with_labs(found: _Found) -> Iterator[Borehole | Problem]:
    logs = [borehole for _, borehole in found.logs]
    by_name = defaultdict(list)
    for at, (delivery, borehole) in enumerate(found.logs):
        by_name[delivery.folder, folded(borehole.name)].append(at)
    for delivery, origin, lab in found.labs:
        matches = by_name[delivery.folder, folded(lab.name)]
        if len(matches) > 1 or not delivery.standard:  # names such as No.1 recur from one survey to the next
            matches = [at for at in matches if _may_be_same_hole(logs[at], lab)]
        if len(matches) == 1:
            log = logs[matches[0]]
            sources = ", ".join(filter(None, (log.lab_source, origin.source)))
            logs[matches[0]] = replace(log, samples=(*log.samples, *lab.samples), lab_source=sources)
        else:
            en = f"the laboratory results of '{lab.name}' match {len(matches) or 'no'} logs in their delivery"
            ja = f"「{lab.name}」の土質試験結果に対応する柱状図を特定できません（該当 {len(matches)}件）"
            yield Problem(origin, Text(en, ja))
    yield from logs


def _may_be_same_hole(borehole: Borehole, lab: LabList) -> bool:
    return lab.position is None or GRS80.inv(borehole.lon, borehole.lat, *lab.position)[2] <= SAME_HOLE_M
