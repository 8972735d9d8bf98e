"""Which boring describes the ground under a point."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from kasen_geo.ground.borehole import Borehole
from kasen_geo.messages import Text
from kasen_geo.spatial.crs import GRS80, earth_centred_m


class Match(NamedTuple):
    borehole: Borehole
    distance_m: float


class BoreholeIndex:
    """`aliases` maps the id of each duplicate to that of the copy which was kept."""

    def __init__(self, boreholes: Sequence[Borehole], aliases: Mapping[str, str]) -> None:
        by_id = {borehole.id: borehole for borehole in boreholes}
        self._named: dict[str, list[Borehole]] = defaultdict(list)
        for borehole in boreholes:
            self._named[borehole.name].append(borehole)
        self._named.update({alias: [by_id[kept]] for alias, kept in aliases.items()})
        self._named.update({key: [borehole] for key, borehole in by_id.items()})
        for borehole in boreholes:
            if borehole.clashes_with is not None:
                self._named[borehole.clashes_with].append(borehole)

        # Of several borings at one spot the deepest stands for all, whatever order they were read in.
        usable = sorted((b for b in boreholes if b.usable), key=lambda b: (b.depth_m, b.id))
        self._usable = list({(borehole.lon, borehole.lat): borehole for borehole in usable}.values())
        lon, lat = np.array([(borehole.lon, borehole.lat) for borehole in self._usable]).reshape(-1, 2).T
        self._tree = KDTree(earth_centred_m(lon, lat))

    def nearest(self, lon: float, lat: float, within_m: float) -> Match | Text:
        """The nearest usable boring, or why there is none."""
        if not self._usable:
            return Text("no usable boring was given", "使用できるボーリングがありません")
        distance_m, found = self._tree.query(earth_centred_m(np.array([lon]), np.array([lat]))[0])
        borehole = self._usable[found]
        if distance_m <= within_m:
            return Match(borehole, float(distance_m))
        return Text(
            f"no usable boring within {within_m:g} m; the nearest is {borehole.id}, {distance_m:.0f} m away",
            f"{within_m:g} m以内に使用できるボーリングがありません（最寄りは{distance_m:.0f} m先の{borehole.id}）",
        )

    def around(self, lon: float, lat: float, count: int) -> list[Match]:
        """The nearest usable ones, however far."""
        ranks = list(range(1, min(count, len(self._usable)) + 1))
        found = self._tree.query(earth_centred_m(np.array([lon]), np.array([lat]))[0], ranks) if ranks else ((), ())
        return [Match(self._usable[at], float(distance_m)) for distance_m, at in zip(*found, strict=True)]

    def named(self, name: str, lon: float, lat: float) -> Match | Text:
        """The boring with this id, or else with this name, or why it cannot serve. No other takes its place."""
        found = self._named.get(name, [])
        if not found:
            return Text(f"boring '{name}' is not among those given", f"ボーリング「{name}」が見つかりません")
        if len(found) > 1:
            ids = ", ".join(borehole.id for borehole in found[:5])
            return Text(
                f"'{name}' names several borings: {ids}", f"「{name}」に該当するボーリングが複数あります: {ids}"
            )
        borehole = found[0]
        if borehole.flaw is not None:
            return borehole.flaw.at(Text(f"boring '{name}' is not usable", f"ボーリング「{name}」は使用できません"))
        return Match(borehole, GRS80.inv(lon, lat, borehole.lon, borehole.lat)[2])
