from datetime import date, timedelta

import pytest

from tests import make

pytestmark = pytest.mark.django_db
TODAY = date(2026, 3, 20)


def planned(*days_ago):
    make.terms("BOLT", unit_cost=2, lead_time_days=10)
    make.item_location("BOLT")
    rows = [f"BOLT,MAIN,{TODAY - timedelta(days)},140" for days in days_ago]
    make.load(demand="\n".join(["sku,location,date,quantity", *rows]))
    make.command("plan", "--as-of", str(TODAY))
    return make.export("proposals")[0]["warnings"], float(make.export("policies")[0]["order_point"])


def test_a_buy_that_rests_on_one_sale_is_warned_of_and_stocks_for_few_more():
    """At one sale in 28 days, three in ten days have a Poisson chance of 0.6%."""
    warnings, order_point = planned(2)
    assert "few sales" in warnings and order_point < 3 * 140


def test_a_third_sale_ends_the_warning():
    assert "few sales" not in planned(2, 5, 11)[0]
