"""Where one more boring, or a laboratory test, would settle the most."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from kasen_geo.messages import Text, joined
from kasen_geo.planning.doubts import Cause, Doubt
from kasen_geo.results.columns import from_records
from kasen_geo.spatial.crs import earth_centred_m
from kasen_geo.structures.verdict import Verdict

STRUCTURE_M = 100.0  # of levee, that a structure counts as
WAITING = 0.25  # the worth of a section that needs other input too, over that of one which is decided


class Place(NamedTuple):
    point: shapely.Point
    decides: frozenset[int]  # the doubts
    sampled: str | None = None  # the boring whose soil a laboratory would test instead


def next_borings(doubts: Sequence[Doubt], radius_m: float) -> pd.DataFrame:
    """Of equal places, first the one where most now pass, since a false ok is the worst; then the cheaper."""
    places = [*_laboratories(doubts), *places_at([one.section.point for one in doubts], doubts, radius_m)]
    ranked = ranking(doubts, sorted(places, key=lambda place: -_passing(place, doubts)))
    return from_records("next_borings", (_row(rank, place, doubts) for rank, place in enumerate(ranked, 1)))


def places_at(points: Sequence[shapely.Point], doubts: Sequence[Doubt], radius_m: float) -> Iterator[Place]:
    """A new boring decides the sections that it would be nearer to than the boring that they have."""
    if not doubts:
        return
    sections = [one.section for one in doubts]
    at_m, new_m = (
        earth_centred_m(*shapely.get_coordinates(some).T) for some in ([one.point for one in sections], points)
    )
    served_m = np.array([min(one.match.distance_m, radius_m) if one.match else radius_m for one in sections]) + 1e-6
    for point, own_m, near in zip(points, new_m, KDTree(at_m).query_ball_point(new_m, radius_m), strict=True):
        closer = np.linalg.norm(at_m[near] - own_m, axis=1) <= served_m[near]
        yield Place(point, frozenset(np.array(near, dtype=int)[closer].tolist()))


def ranking(doubts: Sequence[Doubt], places: Sequence[Place]) -> Iterator[Place]:
    """Each is the best for what those before it leave. Of two as good the earlier wins."""
    worth_m, left = list(map(_worth_m, doubts)), set(range(len(doubts)))

    def loss(at: int) -> tuple[float, int]:
        return -round(sum(worth_m[one] for one in places[at].decides & left), 3), at

    heapq.heapify(queue := list(map(loss, range(len(places)))))
    while queue and left:
        at = (known := heapq.heappop(queue))[1]
        if (now := loss(at)) != known:
            heapq.heappush(queue, now)
        elif now[0]:
            yield places[at]._replace(decides=places[at].decides & left)
            left -= places[at].decides


def _passing(place: Place, doubts: Sequence[Doubt]) -> int:
    return sum(doubts[at].section.outcome.verdict == Verdict.OK for at in place.decides)


def _worth_m(doubt: Doubt) -> float:
    return (doubt.section.length_m or STRUCTURE_M) * (WAITING if doubt.waits else 1.0)


def _laboratories(doubts: Sequence[Doubt]) -> Iterator[Place]:
    """At each boring with sections that only its fines leave in doubt."""
    by_boring: dict[tuple[str, float, float], set[int]] = {}
    for at, (section, causes, _) in enumerate(doubts):
        if causes == {Cause.FINES} and section.match:
            hole = section.match.borehole
            by_boring.setdefault((hole.id, hole.lon, hole.lat), set()).add(at)
    for (key, lon, lat), own in by_boring.items():
        yield Place(shapely.Point(lon, lat), frozenset(own), key)


def _row(rank: int, place: Place, doubts: Sequence[Doubt]) -> dict[str, object]:
    own = [doubts[at] for at in sorted(place.decides)]
    decided, waiting = [one.section for one in own if not one.waits], sum(one.waits for one in own)
    structures, levee_m = sum(not one.reach for one in decided), sum(one.length_m or 0.0 for one in decided)
    counts, message = (
        Counter(cause for one in own for cause in one.causes),
        _advice(place, structures, levee_m, waiting),
    )
    return {
        "rank": rank,
        "advice": "laboratory" if place.sampled else "boring",
        "borehole_id": place.sampled,
        "structures": structures,
        "levee_m": levee_m,
        "waiting": waiting,
        "passing": _passing(place, doubts),
        "score": sum(map(_worth_m, own)) / STRUCTURE_M,
        **{cause.value: counts[cause] for cause in Cause},
        "sections": ", ".join("#".join(str(part) for part in one.section.key if part is not None) for one in own),
        "message": message.en,
        "message_ja": message.ja,
        "geometry": place.point,
    }


def _advice(place: Place, structures: int, levee_m: float, waiting: int) -> Text:
    what = Text("a boring here", "この位置のボーリング")
    if key := place.sampled:
        what = Text(f"grading and plasticity tests on the soil of {key}", f"{key} の試料の粒度・液塑性試験")
    amounts = [Text(f"{structures} structure{'s' * (structures > 1)}", f"{structures}施設")] * bool(structures)
    amounts += [Text(f"{levee_m:.0f} m of levee", f"堤防{levee_m:.0f} m")] * bool(levee_m)
    en, ja = " and ".join(one.en for one in amounts), "と".join(one.ja for one in amounts)
    decides = Text(f"{what.en} would decide {en}", f"{what.ja}で、{ja}の判定が定まります")
    needed = Text(
        f"{waiting} would need other input besides {what.en}", f"{waiting}箇所は{what.ja}のほかにも入力が必要です"
    )
    return joined([decides] * bool(amounts) + [needed] * bool(waiting))
