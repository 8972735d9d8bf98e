"""The loads on the piers and slabs of a gate, sluiceway or weir, in every case that was checked."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.messages import Text
from kasen_geo.structures.case import Figure
from kasen_geo.structures.findings import Undecided
from kasen_geo.structures.gate.drawing import DIRECTIONS
from kasen_geo.structures.gate.transfer import action_on
from kasen_geo.structures.gate.works import Works
from kasen_geo.structures.members.foundations import Base
from kasen_geo.structures.members.piers import Pier
from kasen_geo.structures.schedule import Cell, schedule

_CASE = Text("Motion", "地震動"), Text("Case", "ケース")
_OF_PIER = (
    *(Text("Weight, buoyant (kN)", "重量・浮力考慮 (kN)"), Text("Shaken weight (kN)", "慣性力算定重量 (kN)")),
    *(Text("Inertia H (kN)", "慣性力 H (kN)"), Text("Inertia M (kN m)", "慣性力 M (kN·m)")),
    *(Text("Water, soil H (kN)", "静水圧・土圧 H (kN)"), Text("Water, soil M (kN m)", "静水圧・土圧 M (kN·m)")),
)
_OF_BASE = (
    *(Text("Slab, soil V (kN)", "床版・上載土 V (kN)"), Text("Slab, soil H (kN)", "床版・上載土 H (kN)")),
    *(Text("Piers V (kN)", "堰柱 V (kN)"), Text("Piers H (kN)", "堰柱 H (kN)")),
    *(Text("Total V (kN)", "合計 V (kN)"), Text("Total H (kN)", "合計 H (kN)")),
    Text("Total M (kN m)", "合計 M (kN·m)"),
)
_ABOUT_PIER = Text(
    "Moments are about the foot of the pier, and positive is toward the front or the right. The shaken weight includes "
    "the water that moves along. The inertia is what is passed down: elastic, or at khp above a segment that yields.",
    "モーメントは堰柱基部まわり、前面向き・右向きを正とします。慣性力算定重量は動水圧に相当する付加質量を含みます。"
    "慣性力は下部に伝える値で、弾性応答、または降伏する区間より上では khp によります。",
)
_ABOUT_BASE = Text(
    "At the middle of the slab's underside. Weights are buoyant, and the slab and the soil on it are shaken at khg.",
    "床版底面の中心における値です。重量は浮力を考慮し、床版と上載土の慣性力は khg によります。",
)


def schedules(works: Works) -> Iterator[Figure]:
    """A case that could not be worked out has no row. Its checks say why."""
    for pier, direction in product(works.members.piers, Direction):
        if rows := list(_of_pier(works, pier, direction)):
            title = DIRECTIONS[direction].at(Text(f"Pier {pier.row.pier}", f"堰柱「{pier.row.pier}」"))
            yield schedule(Motion.L1, title, _ABOUT_PIER, (*_CASE, *_OF_PIER), rows)
    for base, direction in product(works.members.bases, Direction):
        if rows := list(_of_base(works, base, direction)):
            title = DIRECTIONS[direction].at(Text(f"Foundation {base.name}", f"基礎「{base.name}」"))
            yield schedule(Motion.L1, title, _ABOUT_BASE, (*_CASE, *_OF_BASE), rows)


def _of_pier(works: Works, pier: Pier, direction: Direction) -> Iterator[tuple[Cell, ...]]:
    for motion in Motion:
        with suppress(Undecided, ArithmeticError):
            for label, (column,) in works.cases([pier], direction, motion):
                burden, pushes = column.loading.burden, (column.inertia, column.standing)
                totals = (total for one in pushes for total in (one.total_kn, one.moment_knm(pier.bottom_el_m)))
                yield motion, label, burden.weights.total_kn, burden.masses.total_kn, *totals


def _of_base(works: Works, base: Base, direction: Direction) -> Iterator[tuple[Cell, ...]]:
    for motion in Motion:
        with suppress(Undecided, ArithmeticError):
            for label, columns in works.cases(works.on(base), direction, motion):
                action = action_on(base, columns)
                own, piers = (
                    action._replace(loads=tuple(load for load in action.loads if bool(load.sides_m) == is_pier))
                    for is_pier in (False, True)
                )
                totals = (total for one in (own, piers, action) for total in (one.weight_kn, one.push_kn))
                yield motion, label, *totals, action.moment_knm
