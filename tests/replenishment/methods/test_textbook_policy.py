import numpy as np
import pytest
from scipy.special import ndtri

from forecasting.methods.estimates import Estimate
from forecasting.methods.families import top_down
from replenishment.methods.distributions import NORMAL, Demand
from replenishment.methods.normal import inverse_normal_loss, normal_loss
from replenishment.methods.order_quantity import economic_order_quantity, yearly_cost
from replenishment.methods.policy import point_and_level
from replenishment.methods.safety_stock import fill_rate_safety_stock, lagrange_service


def test_economic_order_quantity():
    assert economic_order_quantity(np.array([120.0]), 10, 50 * 0.24) == pytest.approx(14.142, abs=1e-3)


def test_inverse_loss_matches_the_table_and_inverts_everywhere():
    assert inverse_normal_loss(np.array([0.4, 0.1, 0.001])) == pytest.approx([-0.002, 0.902, 2.718], abs=1e-3)
    k = np.linspace(-30, 6, 200)
    assert inverse_normal_loss(normal_loss(k)) == pytest.approx(k, abs=1e-6)


def test_fill_rate_safety_stock():
    assert fill_rate_safety_stock(np.array([0.95]), np.array([8.0]), np.sqrt([1.5]) * 3) == pytest.approx(
        3.144, abs=1e-3
    )


def test_points_and_levels_round_and_break_ties():
    point, level = point_and_level(np.array([10, 7.3, 0.2]), np.array([4, 4.4, 0]), np.array([8, 8.5, 0.2]))
    assert (point.tolist(), level.tolist()) == ([14, 12, -1], [22, 20, 0])


def test_the_stocking_rate():
    assert yearly_cost(np.array(15.0), np.array(60.0), 20, 12) / (60 * 50) == pytest.approx(0.05667, abs=1e-5)


def test_service_level_and_lagrange_safety_stocks():
    sigma = 3 * np.sqrt([1.5])
    chance = lagrange_service(np.array([0.02]), np.array([10.0]), np.array([8.0]), np.array([120.0]))
    assert ndtri(chance) * sigma == pytest.approx(8.143, abs=1e-3)
    lead_time = Demand(np.array([NORMAL]), np.array([15.0]), sigma**2)
    assert lead_time.chance_above(np.array([15 + 6.044])) == pytest.approx(0.05, abs=1e-4)


def test_points_and_levels_for_the_sizes_of_a_style():
    share = np.array([0.5, 0.3, 0.2])
    sizes = top_down(Estimate(np.full((3, 1), 60.0), *np.full((2, 3, 1), 20.0**2)), share)
    safety = 1.65 * np.sqrt(0.5 * sizes.variance[:, 0])
    assert safety == pytest.approx([12.5, 8.1, 5.9], abs=0.1)
    point, level = point_and_level(0.5 * sizes.mean[:, 0], safety, 100 * share)
    assert (point, level) == (pytest.approx([27.5, 17.1, 11.9], abs=0.51), pytest.approx([77.5, 47.1, 31.9], abs=0.51))
