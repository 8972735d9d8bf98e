"""The files of a job: what each role takes, and how they become the arguments of `assess`."""

import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from kasen_geo.formats.tables import TABLE_SUFFIXES
from kasen_geo.messages import InputError, Text

_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_TABLES = (*TABLE_SUFFIXES, ".zip", *_PARTS)
_GEOTIFF = (".tif", ".tiff")
_NOT_A_NAME = re.compile(r'[\0-\x1f/\\:<>"|?*]|\A\.|[. ]\Z|\A(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|\Z)', re.IGNORECASE)
_READ_AS_URL = re.compile(r"[!#;].*\.(?:gpkg|shp|tiff?)\Z", re.IGNORECASE)  # pyogrio and rasterio would split it there
_LONGEST_NAME_BYTES = 200


class Role(NamedTuple):
    label: Text
    suffixes: tuple[str, ...]  # if none, any
    several: bool


ROLES = {
    "structures": Role(Text("Register", "施設台帳"), _TABLES, True),
    "boreholes": Role(Text("Borings", "ボーリング"), (".xml", *_TABLES), True),
    "members": Role(Text("Member tables", "部材の表"), _TABLES, True),
    "records": Role(Text("Acceleration records", "地震波形"), (), True),
    "basins": Role(Text("Basins", "流域"), _TABLES, False),
    "regions": Role(Text("Municipal outlines (N03)", "行政区域（N03）"), _TABLES, False),
    "dem": Role(Text("Elevations", "標高データ"), (*_GEOTIFF, ".xml", ".zip"), False),
    "subsidence": Role(Text("Subsidence raster", "広域地盤沈降量のラスタ"), _GEOTIFF, False),
}


def place(folder: Path, role: str, name: str) -> Path:
    """Where an upload goes. It keeps its name, because borings, records and tables are known by theirs."""
    if role not in ROLES:
        raise InputError(f"files go in one of: {', '.join(ROLES)}", f"ファイルの項目名は {', '.join(ROLES)} です").at(
            role
        )
    if _NOT_A_NAME.search(name) or _READ_AS_URL.search(name) or len(name.encode()) > _LONGEST_NAME_BYTES:
        raise InputError(
            "not a plain file name; rename the file, or send a folder as a zip",
            "使用できないファイル名です。名前を変更するか、フォルダはzipにしてください",
        ).at(name[:_LONGEST_NAME_BYTES])
    if (suffixes := ROLES[role].suffixes) and PurePosixPath(name).suffix.lower() not in suffixes:
        kinds, label = " ".join(suffixes), ROLES[role].label
        raise InputError(f"{role} takes only {kinds}", f"{label.ja}に使える形式は {kinds} です").at(name)
    return folder / role / name


def arguments(folder: Path) -> dict[str, Path | list[Path]]:
    given = {role: _of_role(folder / role) for role in ROLES if (folder / role).is_dir()}
    if "structures" not in given:
        raise InputError("a register is required", "施設台帳が必要です").at("structures")
    return given


def _of_role(folder: Path) -> Path | list[Path]:
    role, files = ROLES[folder.name], sorted(folder.iterdir())
    parts = {path for path in files if role.suffixes and path.suffix.lower() in _PARTS}
    shapefiles = {path.stem for path in files if path.suffix.lower() == ".shp"}
    if stray := sorted(path.name for path in parts if path.stem not in shapefiles):
        raise InputError("its .shp file is missing", "対応する .shp ファイルがありません").at(stray[0])
    files = [path for path in files if path not in parts]
    if role.several:
        return files
    if len(files) == 1:
        return files[0]
    if folder.name == "dem" and not any(path.suffix.lower() in _GEOTIFF for path in files):
        return folder  # of GSI's tiles
    raise InputError(f"it takes one file, not {len(files)}", f"{role.label.ja}のファイルは1つです").at(folder.name)
