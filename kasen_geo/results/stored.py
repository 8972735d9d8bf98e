"""Results read back from their GeoPackage."""

from collections.abc import Callable
from pathlib import Path

from kasen_geo.formats import gis
from kasen_geo.formats.aid_styles import LEGENDS
from kasen_geo.formats.sources import printable, require, unreadable
from kasen_geo.formats.tables import require_known_version
from kasen_geo.messages import InputError, Text
from kasen_geo.results import Results


def read_results(path: Path) -> Results:
    """Those of `kasen check`."""
    refusal = Text("these are not the results of kasen check", "kasen check の結果ではありません")
    return _read(path, lambda tables: {"structures", "checks"} <= tables, refusal)


def read_aid(path: Path) -> Results:
    refusal = Text(
        "this is not a file of kasen plan, scenario or compare", "kasen plan、scenario、compare の出力ではありません"
    )
    return _read(path, lambda tables: not tables.isdisjoint(LEGENDS), refusal)


def _read(path: Path, is_wanted: Callable[[set[str | None]], bool], refusal: Text) -> Results:
    require(path)
    try:
        layers = gis.read_layers(path) if path.suffix.lower() == ".gpkg" else {}
        if "run" not in layers or not is_wanted(set(layers)):
            raise InputError(*refusal)
        require_known_version(dict(layers["run"][["key", "value"]].to_numpy()).get("format_version", ""))
    except OSError as error:
        raise unreadable(error).at(printable(path.name)) from None
    except InputError as error:
        raise error.at(printable(path.name)) from None
    return Results({name: frame.reset_index(drop=True) for name, frame in layers.items() if name}, [path])
