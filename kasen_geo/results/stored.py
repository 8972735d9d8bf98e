"""Results read back from their GeoPackage."""

from pathlib import Path

from kasen_geo.formats import gis
from kasen_geo.formats.sources import printable, require, unreadable
from kasen_geo.formats.tables import require_known_version
from kasen_geo.messages import InputError
from kasen_geo.results import Results


def read_results(path: Path) -> Results:
    """Those of `kasen check`."""
    require(path)
    try:
        layers = gis.read_layers(path) if path.suffix.lower() == ".gpkg" else {}
        if not {"run", "structures", "checks"} <= layers.keys():
            raise InputError("these are not the results of kasen check", "kasen check の結果ではありません")
        require_known_version(dict(layers["run"][["key", "value"]].to_numpy()).get("format_version", ""))
    except OSError as error:
        raise unreadable(error).at(printable(path.name)) from None
    except InputError as error:
        raise error.at(printable(path.name)) from None
    return Results({name: frame.reset_index(drop=True) for name, frame in layers.items() if name}, [path])
