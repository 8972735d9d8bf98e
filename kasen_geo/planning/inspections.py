"""How urgently each structure and reach needs a look, given how it was shaken."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import inf, isnan
from typing import NamedTuple

import pandas as pd

from kasen_geo.ground.site import Site
from kasen_geo.guideline.h24 import motion as h24
from kasen_geo.guideline.terms import GroundType, Motion, Shaking
from kasen_geo.messages import Text, joined
from kasen_geo.pipeline.sections import Section
from kasen_geo.planning.record import where
from kasen_geo.results.columns import from_records
from kasen_geo.structures.case import Method, Outcome, Settlement
from kasen_geo.structures.levee import can_be_recomputed
from kasen_geo.structures.verdict import LABELS, Check, Verdict

_NO_DATA = Text("the raster has no acceleration here", "ラスタにこの地点の加速度がありません")
_PART_DATA = Text("the raster has no acceleration on a part of the reach", "区間の一部でラスタに加速度がありません")
_NOT_RECOMPUTED = Text("the structure's own checks are not recomputed", "施設自体の照査は再計算していません")
_WEAK = Text(
    "the shaking is within level 1, and nothing liquefies", "揺れはレベル1地震動以下で、液状化する土層もありません"
)


class Urgency(StrEnum):
    """Most urgent first."""

    IMMEDIATE = "immediate"
    SOON = "soon"
    UNKNOWN = "unknown"
    ROUTINE = "routine"


class Finding(NamedTuple):
    """A section takes the most urgent of its findings."""

    urgency: Urgency
    reason: Text


@dataclass(frozen=True, slots=True)
class Shaken:
    """A section in the scenario."""

    section: Section
    motion: Motion
    pga_gal: float | None = None
    khgl: float | None = None
    is_covered: bool = False  # by the raster, from end to end
    site: Site | None = None  # under this shaking
    outcome: Outcome | None = None  # of a levee that was checked again

    @property
    def shakings(self) -> list[Shaking]:
        return [Shaking(self.motion, self.section.place.zone, one) for one in self.section.ground_types or GroundType]

    @property
    def design_khgl(self) -> float:
        """With no boring, that of the worst ground type, as the check takes it where the type is open."""
        if site := self.section.site:
            return site.liquefaction[self.motion].khgl
        return max(map(self.section.case.structure.governing_edition.khgl, self.shakings))

    @property
    def pl(self) -> float | None:
        return self.site.liquefaction[self.motion].pl if self.site else None

    @property
    def crest(self) -> Check | None:
        return _governing(self.outcome, self.motion) if self.outcome else None

    @property
    def settlements(self) -> list[Settlement]:
        """The one that the check shows comes first."""
        return [one for one in self.outcome.settlements if one.motion == self.motion] if self.outcome else []

    @property
    def freeboard_m(self) -> float | None:
        setting = self.section.setting
        crest_m, water_m = setting.structure.crest_el_m, setting.structure.water_level_m
        if crest_m is None or water_m is None or not self.settlements:
            return None
        return round(crest_m - self.settlements[0].amount_m - (setting.subsidence_m or 0.0) - water_m, 9)


def inspections(shaken: Sequence[Shaken]) -> pd.DataFrame:
    found = [(one, sorted(_findings(one), key=lambda finding: _place(finding.urgency))) for one in shaken]
    found.sort(key=lambda pair: (_place(pair[1][0].urgency), *_precedence(pair[0])))
    return from_records("inspections", (_row(rank, *pair) for rank, pair in enumerate(found, 1)))


def _place(urgency: Urgency) -> int:
    return list(Urgency).index(urgency)


def _precedence(one: Shaken) -> tuple[float, ...]:
    """Within one urgency: the deepest overflow, a failed check, the highest PL, the hardest shaking, the least room."""
    check = one.crest or _design_check(one)
    fails, room_m = check.verdict == Verdict.NG, inf if one.freeboard_m is None else one.freeboard_m
    pl = 0.0 if one.pl is None or isnan(one.pl) else one.pl
    return min(room_m, 0.0) if fails else 0.0, not fails, -pl, -(one.khgl or 0.0) / one.design_khgl, room_m


def _row(rank: int, one: Shaken, findings: Sequence[Finding]) -> dict[str, object]:
    urgency, settlement = findings[0].urgency, next(iter(one.settlements), None)
    reasons = [reason for own, reason in findings if own != Urgency.ROUTINE or own == urgency]
    message = joined(dict.fromkeys([*reasons, *[_NOT_RECOMPUTED] * (not can_be_recomputed(one.section.case))]))
    return {
        **where(one.section),
        "rank": rank,
        "urgency": urgency,
        "pga_gal": one.pga_gal,
        "khgl": one.khgl,
        "design_khgl": one.design_khgl,
        "pl": one.pl,
        "settlement_m": settlement and settlement.amount_m,
        "settlement_method": settlement and settlement.method,
        "freeboard_m": one.freeboard_m,
        "verdict": one.crest and one.crest.verdict,
        "design_verdict": one.section.outcome.verdict,
        "message": message.en,
        "message_ja": message.ja,
    }


def _findings(one: Shaken) -> Iterator[Finding]:
    if one.khgl is not None:
        yield from _of_levee(one, one.khgl, one.crest) if one.crest else _of_design(one, one.khgl)
    if not one.is_covered:
        yield Finding(Urgency.UNKNOWN, _NO_DATA if one.khgl is None else _PART_DATA)
    if isinstance(why_none := one.section.case.site, Text):
        yield Finding(Urgency.UNKNOWN, why_none)


def _of_levee(one: Shaken, khgl: float, crest: Check) -> Iterator[Finding]:
    """From its check under this shaking."""
    if crest.verdict == Verdict.NG:
        below = Text("the crest ends up below the water level", "地震後の天端が照査外水位を下回ります")
        yield Finding(Urgency.IMMEDIATE, joined([below, crest.message]))
    elif any(own.method == Method.ANALYSIS and own.amount_m > 0 for own in one.settlements):
        yield Finding(Urgency.SOON, crest.message)
    elif crest.verdict != Verdict.OK or any(own.amount_m > 0 for own in one.settlements):  # by a bound alone
        yield Finding(Urgency.UNKNOWN, crest.message)
    else:
        yield Finding(Urgency.ROUTINE, crest.message)
    yield from (Finding(Urgency.SOON, reason) for reason in _liquefaction(one))
    if khgl > one.design_khgl:
        yield Finding(Urgency.SOON, _against(khgl, one.design_khgl, Text("the design motion", "設計地震動")))


def _of_design(one: Shaken, khgl: float) -> Iterator[Finding]:
    """From its design verdict. Only up to level 1 does the guideline ask that a structure stay sound (H24 IV 2.1)."""
    level_1 = min(h24.khg(shaking._replace(motion=Motion.L1)) for shaking in one.shakings)
    harms = list(_liquefaction(one))
    if khgl > one.design_khgl:
        yield Finding(Urgency.IMMEDIATE, _against(khgl, one.design_khgl, Text("the design motion", "設計地震動")))
    elif khgl > level_1:
        harms.append(_against(khgl, level_1, Text("level 1", "レベル1地震動")))
    if (check := _design_check(one)).verdict == Verdict.NG and harms:
        yield Finding(Urgency.IMMEDIATE, _as_designed(check))
    elif (check := one.section.outcome.governing).verdict != Verdict.OK:
        yield Finding(Urgency.SOON if check.verdict == Verdict.NG else Urgency.UNKNOWN, _as_designed(check))
    yield from (Finding(Urgency.SOON, reason) for reason in harms)
    yield from (Finding(Urgency.UNKNOWN, spot) for spot in (one.site.blind_spots if one.site else ()))
    yield Finding(Urgency.ROUTINE, _WEAK)


def _liquefaction(one: Shaken) -> Iterator[Text]:
    if one.site and (judged := one.site.liquefaction[one.motion]).occurs:
        pl = "?" if isnan(judged.pl) else f"{judged.pl:.1f}"
        yield Text(f"the ground liquefies (PL {pl})", f"地盤が液状化します（PL {pl}）")


def _against(khgl: float, limit: float, name: Text) -> Text:
    return Text(
        f"the shaking, {khgl:g} g, exceeds {name.en}, {limit:g} g",
        f"地盤面の震度{khgl:g}が{name.ja}の{limit:g}を上回ります",
    )


def _design_check(one: Shaken) -> Check:
    return _governing(one.section.outcome, Motion.L1, one.motion)


def _governing(outcome: Outcome, *motions: Motion) -> Check:
    return max((check for check in outcome.checks if check.motion in motions), key=lambda check: check.severity)


def _as_designed(check: Check) -> Text:
    label, (title, title_ja) = LABELS[check.verdict], check.requirement.title
    return Text(
        f"its design check is {label.en} ({title}, {check.motion})",
        f"設計地震動での照査は{label.ja}です（{title_ja}、{check.motion}）",
    )
