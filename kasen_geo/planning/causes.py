"""What differs between two checks of one structure or reach, as far as their results record it."""

import json
from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple

from kasen_geo.guideline.terms import LEVEL_2, EditionName, StructureType
from kasen_geo.messages import Text, joined
from kasen_geo.planning.runs import NEWER_MOTION, Row, Run
from kasen_geo.structures.register import Structure


class Cause(StrEnum):
    EDITION = "edition"
    MOTION = "motion"
    RL_FORM = "rl_form"
    ZONE = "zone"
    BORING = "boring"
    GROUND_TYPE = "ground_type"
    LEVELS = "levels"
    SHAPE = "shape"
    REGISTER = "register"
    MEMBERS = "members"
    OPTIONS = "options"
    RELEASE = "release"
    INPUT = "input"
    ALIGNMENT = "alignment"
    SET_ASIDE = "set_aside"


class Difference(NamedTuple):
    cause: Cause
    text: Text


class Side(NamedTuple):
    run: Run
    row: Row

    def rows(self, table: str) -> list[Row] | None:
        """Those of this section."""
        return self.run.where(table, id=self.row["id"], reach=self.row["reach"])


_COLUMNS = {  # of the results
    "zone": Cause.ZONE,
    "borehole_id": Cause.BORING,
    "ground_types": Cause.GROUND_TYPE,
    **dict.fromkeys(("crest_el_m", "ground_el_m", "water_level_m", "subsidence_m"), Cause.LEVELS),
    **dict.fromkeys(("shape_source", "crest_width_m", "slope"), Cause.SHAPE),
    **dict.fromkeys(("type", "performance"), Cause.REGISTER),
}
_OF_BORING = ("elevation_m", "water_depth_m")
_SEEN_ELSEWHERE = {*_COLUMNS, "name", "basin", "edition", "ground_type"}  # of the register, or of no effect
_LABELS = {
    **{name: column.ja for name, column in Structure.columns().items()},
    "ground_types": "地盤種別",
    "subsidence_m": "広域地盤沈降量",
    "shape_source": "形状の出典",
    "performance": "耐震性能",
    "elevation_m": "孔口標高",
    "water_depth_m": "孔内水位の深度",
    "rl_form": "RLの算定式",
    "version": "プログラムの版",
}
_CARRIED = Text(
    "H24's checks under the newer level 2-1 motion, which no edition prescribes",
    "H24の照査式に新しいレベル2-1地震動を与えた試算（指針の規定ではありません）",
)
_H28_RL = Text(
    "H28 prints no formula for RL, so its form is the unverified setting h28_rl_form",
    "H28にはRLの式がないため、未確認の設定 h28_rl_form によります",
)


def differences(old: Side, new: Side) -> list[Difference]:
    """Never none. Each may have changed the verdict; which of several did is not tried."""
    found = [*_of_edition(old, new), *_of_motion(old, new), *_of_resistance(old, new)]
    found += [one for name, cause in _COLUMNS.items() for one in _between(cause, old.row, new.row, name)]
    found += [*_of_log(old, new), *_of_shape(old, new), *_of_conditions(old, new)]
    found += _between(Cause.OPTIONS, old.run.options, new.run.options, *new.run.options)
    members_unseen = new.row["type"] != StructureType.LEVEE and not (_conditions(old) and _conditions(new))
    if old.run.digests != new.run.digests and (members_unseen or not found):
        text = Text(
            "the input files differ, perhaps in something that the results do not record",
            "入力ファイルが異なり、結果に記録されない条件が変わった可能性があります",
        )
        found.append(Difference(Cause.INPUT, text))
    return [*found, *_of_release(old.run, new.run, is_all_that_is_left=not found)]


def _between(cause: Cause, old: Mapping[str, object], new: Mapping[str, object], *names: str) -> Iterator[Difference]:
    for name in names:
        if name in old and name in new and (pair := (_shown(old[name]), _shown(new[name])))[0] != pair[1]:
            step = " → ".join(pair)
            yield Difference(cause, Text(f"{name} {step}", f"{_LABELS.get(name, name)} {step}"))


def _shown(value: object) -> str:
    return "-" if value is None else f"{value:.7g}" if isinstance(value, float) else str(value)


def _of_edition(old: Side, new: Side) -> Iterator[Difference]:
    names = [side.row["edition"] for side in (old, new)]
    if names[0] != names[1]:
        texts = [_CARRIED if name == NEWER_MOTION else Text(name.upper(), name.upper()) for name in names]
        yield Difference(Cause.EDITION, Text(*(" → ".join(pair) for pair in zip(*texts, strict=True))))


def _of_motion(old: Side, new: Side) -> Iterator[Difference]:
    """The largest of the ground types that are possible. A levee feels only the coefficient at the ground."""
    names = ["khgl"] if new.row["type"] == StructureType.LEVEE else ["khgl", "s_max_gal"]
    for motion in LEVEL_2:
        rows = [[row for row in side.rows("motions") or () if row["motion"] == motion] for side in (old, new)]
        before, after = ({f"{motion} {n}": max(row[n] for row in own) for n in names if own} for own in rows)
        yield from _between(Cause.MOTION, before, after, *after)


def _of_resistance(old: Side, new: Side) -> Iterator[Difference]:
    """The newer form gives loose sand more strength, so it can outweigh a stronger motion."""
    before, after = (next(iter(side.rows("site_liquefaction") or ()), {}) for side in (old, new))
    by_h28 = EditionName.H28 in (old.row["edition"], new.row["edition"])
    for one in _between(Cause.RL_FORM, before, after, "rl_form"):
        yield one._replace(text=joined([one.text, *[_H28_RL] * by_h28]))


def _of_log(old: Side, new: Side) -> Iterator[Difference]:
    """Of a boring that kept its name."""
    if not (name := new.row["borehole_id"]) or name != old.row["borehole_id"]:
        return
    before, after = ((side.run.where("boreholes", borehole_id=name) or [{}])[0] for side in (old, new))
    yield from (one._replace(text=one.text.at(name)) for one in _between(Cause.BORING, before, after, *_OF_BORING))
    if old.run.log_of(name) != new.run.log_of(name):
        yield Difference(Cause.BORING, Text("its log or its tests differ", "柱状図または試験結果が異なります").at(name))


def _of_shape(old: Side, new: Side) -> Iterator[Difference]:
    """A trapezoid is told by its columns."""
    lines = [[(row["offsets_m"], row["levels_m"]) for row in side.rows("surfaces") or ()] for side in (old, new)]
    if all(lines) and lines[0] != lines[1] and old.row["shape_source"] == new.row["shape_source"] != "register":
        yield Difference(Cause.SHAPE, Text("the cross-section differs", "横断形状が異なります"))


def _of_conditions(old: Side, new: Side) -> Iterator[Difference]:
    """The register's other columns, and the members row by row."""
    before, after = _conditions(old), _conditions(new)
    for table in dict.fromkeys([*after, *before]) if before and after else ():
        gone = [row for row in before.get(table, []) if row not in after.get(table, [])]
        come = [row for row in after.get(table, []) if row not in before.get(table, [])]
        if table == Structure.table_names[0]:
            for was, now in zip(gone, come, strict=True):
                yield from _cells(Cause.REGISTER, was, now, _SEEN_ELSEWHERE)
        elif len(gone) == len(come):
            cells = (one for pair in zip(gone, come, strict=True) for one in _cells(Cause.MEMBERS, *pair, set()))
            yield from dict.fromkeys(one._replace(text=one.text.at(table)) for one in cells)
        else:
            counts = " → ".join(str(len(own.get(table, []))) for own in (before, after))
            yield Difference(Cause.MEMBERS, Text(f"rows {counts}", f"行数 {counts}").at(table))


def _conditions(side: Side) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {}
    for row in side.run.where("conditions", id=side.row["id"]) or ():
        tables.setdefault(row["input_table"], []).append(json.loads(row["data"]))
    return tables


def _cells(cause: Cause, old: Row, new: Row, but: set[str]) -> Iterator[Difference]:
    blank = dict.fromkeys(name for name in old | new if name not in but)
    return _between(cause, blank | old, blank | new, *blank)


def _of_release(old: Run, new: Run, is_all_that_is_left: bool) -> Iterator[Difference]:
    """Two builds can bear one version, and then differ in their list of formulas, or only in their results."""
    before, after = ({"version": run.facts["kasen_geo_version"]} for run in (old, new))
    if before != after:
        yield from _between(Cause.RELEASE, before, after, "version")
    elif old.formulas != new.formulas or is_all_that_is_left:
        yield Difference(Cause.RELEASE, Text("another build of the program", "プログラムのビルドが異なります"))
