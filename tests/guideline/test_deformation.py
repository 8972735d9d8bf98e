from math import exp

import numpy as np
import pytest

from kasen_geo.guideline import deformation
from kasen_geo.guideline.unverified import Unverified

TABLE = 'g1_table={"fl": [0.5, 1], "rl": [0.1, 0.3], "ratio": [[0.001, 0.1], [0.1, 10]]}'


def test_the_fit_at_fl_1_by_hand():
    """a = 24.58, b = 10.984 and c = 0.28."""
    assert deformation.g1_ratio(np.ones(1), np.array([0.2]), Unverified()) == pytest.approx(24.58 * exp(-exp(0.87872)))


def test_a_stronger_motion_never_gives_a_stiffer_soil():
    fl = np.linspace(0.02, 1, 50)
    for rl in (0.1, 0.2, 0.4):
        assert np.diff(deformation.g1_fit(fl, np.array(rl))).min() < 0  # the fit itself does
        assert np.diff(deformation.g1_ratio(fl, np.full(50, rl), Unverified())).min() >= -1e-12


def test_a_table_is_interpolated_in_the_logarithm_and_extended_only_downward():
    fl, rl = np.array([[0.5, 0.1], [0.75, 0.2], [1, 0.9], [0.25, 0.1]]).T
    assert deformation.g1_ratio(fl, rl, Unverified.from_settings([TABLE])) == pytest.approx([0.001, 0.1, 10, 0.0001])


@pytest.mark.parametrize(("good", "bad"), [("[0.5, 1]", "[1, 0.5]"), ("[0.1, 10]", "[0.1]"), ("0.001", "0")])
def test_a_table_that_is_no_grid_is_refused(good, bad):
    with pytest.raises(ValueError, match="g1_table"):
        Unverified.from_settings([TABLE.replace(good, bad)])


def test_stiffening():
    gap, g2 = deformation.stiffening(np.array([1300, 13, 5000]), Unverified())
    assert gap[:2] == pytest.approx([0.01, 0.01 * 100**0.5587])
    assert g2 == pytest.approx([2000, 2000 / 100**0.5587, 5000])


def test_reconsolidation_follows_the_chart_and_holds_its_edges():
    fl, n1 = np.array([[0.9, 14], [0.95, 10], [1.2, 17], [0.1, 1], [3, 10], [0.4, 60]]).T
    assert 100 * deformation.reconsolidation_strain(fl, n1) == pytest.approx([1.91, 2.435, 0.42, 5.49, 0, 1.29])


def test_the_drained_circle_touches_the_mohr_coulomb_line():
    radius = deformation.drained_strength_kn_m2(np.array(100.0), 5, 35)
    assert radius == pytest.approx(5 * np.cos(np.radians(35)) + (100 - radius) * np.sin(np.radians(35)))
