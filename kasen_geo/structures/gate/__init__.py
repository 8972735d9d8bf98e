"""Gates, sluiceways and weirs: every check of H24 part IV."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from kasen_geo.guideline.terms import Direction, Motion, StructureType
from kasen_geo.messages import Text
from kasen_geo.structures import foundation
from kasen_geo.structures.case import Case, Outcome
from kasen_geo.structures.concrete import SENSES
from kasen_geo.structures.findings import Page, no_rows
from kasen_geo.structures.foundation.slab import Slab
from kasen_geo.structures.gate import column, culvert, leaf
from kasen_geo.structures.gate.drawing import sketches
from kasen_geo.structures.gate.loads import sense_label
from kasen_geo.structures.gate.schedules import schedules
from kasen_geo.structures.gate.sluiceway import Sluiceway
from kasen_geo.structures.gate.transfer import action_on
from kasen_geo.structures.gate.works import Works
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.members.culverts import Span
from kasen_geo.structures.members.foundations import Base
from kasen_geo.structures.members.leaves import Leaf, Position
from kasen_geo.structures.members.motions import RIGID_UP_TO_S
from kasen_geo.structures.members.piers import Pier, PierRow

_REVISED_SINCE = Text(
    "H24 part IV is applied; its 2020 revision is not implemented",
    "平成24年版のⅣ編を適用しています。令和2年の改定には対応していません",
)
_NO_COLUMNS = Text("it hangs on the culvert, with no columns", "門柱がなく、函渠に取り付くゲートです")


def check(case: Case) -> Outcome:
    works = Works(case)
    sheet, members, sluiceway = works.sheet, works.members, Sluiceway(works)
    sheet.note("edition", _REVISED_SINCE)
    for motion, direction in product(Motion, (*Direction, None)):
        page = sheet.page(None, motion, direction)
        if isinstance(case.members, Text):
            page.lack(case.members, *column.ITEMS, *foundation.ITEMS, *leaf.ITEMS, *culvert.ITEMS)
            continue
        if members.leaves and not members.piers:
            replace(page, part=members.leaves[0].row.gate).waive(_NO_COLUMNS, *column.ITEMS, *foundation.ITEMS)
        elif not members.piers:
            page.lack(no_rows(PierRow), *column.ITEMS, *foundation.ITEMS, *leaf.ITEMS)
        if direction is None:
            for one in members.leaves:
                _check_leaf(replace(page, part=one.row.gate), works, one)
            continue
        for pier in members.piers:
            _check_pier(page, works, pier, direction)
        for seat in dict.fromkeys(pier.seat for pier in members.piers):
            if isinstance(seat, Span):
                sluiceway.check_seat(replace(page, part=seat.row.span), seat)
            else:
                _check_base(replace(page, part=seat.name), works, seat, direction)
        if case.structure.type == StructureType.SLUICEWAY and direction == Direction.ALONG_FLOW:
            sluiceway.check_culvert(page)
    outcome = works.outcome()
    return replace(outcome, figures=(*sketches(case, members, outcome.checks), *schedules(works)))


def has_members(case: Case) -> bool:
    return isinstance(case.members, Assembly) and bool(case.members.piers or case.members.spans)


def _check_pier(page: Page, works: Works, pier: Pier, direction: Direction) -> None:
    pages = [replace(page, part=segment.name) for segment in pier.segments]
    with page.owing(*column.ITEMS, parts=[segment.name for segment in pier.segments]):
        for label, (shaken,) in works.cases([pier], direction, page.motion):
            (shaken.check_stresses if page.motion == Motion.L1 else shaken.check_capacity)(
                [one.under(label) for one in pages]
            )


def _check_base(page: Page, works: Works, base: Base, direction: Direction) -> None:
    with page.owing(*foundation.ITEMS):
        shaken = works.cases(works.on(base), direction, page.motion)
        cases = [(label, action_on(base, columns)) for label, columns in shaken]
        slab = Slab(base, direction, works.sheet.unverified)
        foundation.check_foundation(
            page, works.support(base, direction), slab, works.site, works.grounds(page.motion), cases
        )


def _check_leaf(page: Page, works: Works, gate: Leaf) -> None:
    with page.owing(*leaf.ITEMS):
        if state := leaf.limit_state(page, gate.row, works.performance):
            for label, position, kh in _shaking_of(gate, works, page.motion):
                leaf.check_leaf(page.under(label), gate, position, works.water_m, kh, state)


def _shaking_of(gate: Leaf, works: Works, motion: Motion) -> Iterator[tuple[Text, Position, float]]:
    """Like the piers at its level, or like a rigid body if it has none, and no less than the ground."""
    excitation, piers = works.excitation(motion), [pier for pier in works.members.piers if pier.leaf == gate]
    for label, columns in works.cases(piers, Direction.ALONG_FLOW, motion):
        kh = max(excitation.khg, *(one.coefficient_at(one.loading.leaf_el_m) for one in columns))
        yield label, columns[0].loading.position, columns[0].sense * kh
    for sense in () if piers else SENSES:
        kh = max(excitation.khg, excitation.kh(excitation.standard(RIGID_UP_TO_S)))
        yield sense_label(Direction.ALONG_FLOW, sense), Position.CLOSED, sense * kh
