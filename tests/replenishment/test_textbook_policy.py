import numpy as np
import pytest

from replenishment.methods.normal import inverse_normal_loss, normal_loss
from replenishment.methods.order_quantity import economic_order_quantity
from replenishment.methods.policy import point_and_level
from replenishment.methods.safety_stock import fill_rate_safety_stock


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
