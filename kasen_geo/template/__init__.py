"""An input file to fill in, as a workbook or a GeoPackage, made from the schema."""

import os
from pathlib import Path

from kasen_geo.formats.output import require_suffix
from kasen_geo.messages import InputError
from kasen_geo.template.examples import examples
from kasen_geo.template.layers import write_layers
from kasen_geo.template.workbook import write_workbook

_WRITERS = {".xlsx": write_workbook, ".gpkg": write_layers}


def write_template(path: Path, empty: bool = False) -> None:
    """A file that is there already may hold days of typing, so it is never replaced."""
    require_suffix(path, *_WRITERS)
    if os.path.lexists(path):
        raise InputError(
            "it exists already, and is left as it is; choose another name",
            "同じ名前のファイルがあるため、作成しませんでした。別の名前を指定してください",
        ).at(str(path))
    _WRITERS[path.suffix.lower()](path, {} if empty else examples())
