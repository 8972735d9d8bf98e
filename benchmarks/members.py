"""Every check of each of the demo's structures with members, beside one moment-curvature run in OpenSees."""

import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

from benchmarks.sections import COLUMN
from benchmarks.timing import compare, machine
from kasen_geo import Options, assess, structures
from kasen_geo.demo import write_input
from kasen_geo.structures import concrete, floodwall, gate, pump
from kasen_geo.structures.case import Case


def afresh(case: Case) -> None:
    concrete.bent.cache_clear()
    floodwall.sheet_pile.embankment.cache_clear()
    structures.check(case)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, mock.patch.object(structures, "check", wraps=structures.check) as spy:
        write_input(Path(folder) / "input.gpkg")
        assess(Path(folder) / "input.gpkg", options=Options(jobs=1))
    cases = [case for (case,), _ in spy.call_args_list if any(one.has_members(case) for one in (gate, floodwall, pump))]
    print(machine())
    compare(COLUMN.opensees, {f"{one.structure.id} {one.structure.type}": partial(afresh, one) for one in cases}, 1, 5)


if __name__ == "__main__":
    main()
