import pytest

from kasen_geo.spatial.borehole_join import BoreholeIndex
from tests.builders import CLAY, FUKUI, borehole, moved


def hole(key, east_m=0.0, north_m=0.0, log=CLAY, **fields):
    lon, lat = moved(FUKUI, east_m, north_m)
    return borehole(log, id=key, lon=lon, lat=lat, **fields)


def test_nearest_is_in_true_metres():
    """100 m east is more degrees than 110 m north."""
    match = BoreholeIndex([hole("north", north_m=110), hole("east", east_m=100)], {}).nearest(*FUKUI, 200)
    assert (match.borehole.id, match.distance_m) == ("east", pytest.approx(100, abs=1e-3))


def test_unusable_borings_are_passed_over_and_far_ones_named():
    index = BoreholeIndex([hole("inclined", inclination_deg=45), hole("no N", 1, tests=[]), hole("far", 201)], {})
    assert "the nearest is far, 201 m away" in index.nearest(*FUKUI, 200).en
    assert index.nearest(*FUKUI, 250).borehole.id == "far"


@pytest.mark.parametrize("order", [1, -1])
def test_the_deepest_of_several_at_one_spot_is_taken(order):
    holes = [hole("a", log=[(5, "粘土", 3)]), hole("b"), hole("c", log=[(9, "粘土", 3)])][::order]
    assert BoreholeIndex(holes, {}).nearest(*FUKUI, 200).borehole.id == "b"


def test_a_named_boring_is_found_by_id_alias_or_unique_name_and_never_replaced():
    holes = [
        hole("a", 900, name="No.1"),
        hole("b", name="No.2"),
        hole("c", name="No.2", tests=[]),
        hole("b#2", clashes_with="b"),
    ]
    index = BoreholeIndex(holes, {"copy": "a"})
    assert [index.named(name, *FUKUI).borehole.id for name in ("a", "copy", "No.1")] == ["a"] * 3
    assert index.named("a", *FUKUI).distance_m == pytest.approx(900)
    for name, cause in {"No.2": "several", "b": "several", "c": "not usable", "z": "not among"}.items():
        assert cause in index.named(name, *FUKUI).en
