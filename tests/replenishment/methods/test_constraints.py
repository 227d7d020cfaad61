from decimal import Decimal

import pytest

from replenishment.methods.constraints import Limits, constrain


@pytest.mark.parametrize(
    ("need", "limits", "expected"),
    [
        ("9", {"minimum": "10"}, "10"),
        ("9", {"multiple": "6"}, "12"),
        ("9", {"multiple": "8"}, "8"),
        ("1", {"multiple": "5"}, "5"),
        ("2.1", {"multiple": "0.3"}, "2.1"),
        ("9", {"minimum": "10", "multiple": "6"}, "12"),
        ("1", {"minimum": "10", "multiple": "6"}, "12"),
        ("100", {"maximum": "50", "multiple": "6"}, "48"),
        ("10", {"pack_size": "10"}, "10"),
        ("10", {"pack_size": "4", "multiple": "6"}, "12"),
    ],
)
def test_vendor_limits(need, limits, expected):
    result = constrain(Decimal(need), Limits(**{name: Decimal(value) for name, value in limits.items()}))
    assert result.quantity == Decimal(expected)
    assert bool(result.changes) == (need != expected)


def test_it_rounds_up_where_the_nearest_multiple_would_leave_the_item_at_its_order_point():
    assert constrain(Decimal(9), Limits(multiple=Decimal(8)), exceed=Decimal(8)).quantity == 16
