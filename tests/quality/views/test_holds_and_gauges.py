"""What an inspector is told of holds, lots, gauges and capability."""

from decimal import Decimal

import pytest

from common.methods.errors import Refused
from inventory.models import Stock
from inventory.services.holds import hold_close, hold_place
from tests import make

pytestmark = pytest.mark.django_db


def held(where, quantity, **more):
    return hold_place(user=None, item_location=where, quantity=Decimal(quantity), reason="Burrs", **more)


def test_pieces_are_held_and_scrapped_whole_and_the_hold_tells_of_its_parts(web):
    where = make.item_location(on_hand=10)
    with pytest.raises(Refused, match="whole pieces"):
        held(where, "2.5")
    hold = held(where, 6)
    with pytest.raises(Refused, match="whole pieces"):
        hold_close(user=None, hold=hold, scrap=True, quantity=Decimal("1.5"))
    assert Stock.objects.values_list("on_hand", "held").get() == (10, 6)
    part = hold_close(user=None, hold=hold, scrap=True, quantity=Decimal(2))
    assert f"Scrapped 2, as {part}. 4 stay held" in web("inspector").get(f"/quality/holds/{hold.pk}/").text


def test_a_fraction_that_is_in_stock_can_be_held_and_scrapped():
    hold = held(make.item_location(on_hand=Decimal("3.5")), "3.5")
    hold_close(user=None, hold=hold, scrap=True, quantity=Decimal("0.5"))
    assert Stock.objects.values_list("on_hand", "held").get() == (3, 3)
