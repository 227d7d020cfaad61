import pytest
from django.db import transaction
from django.utils import timezone

from common.methods.months import add_months
from forecasting.planning.forecasts import forecasts_compute
from forecasting.services.forecasts import forecasts_publish
from inventory.selectors.catalogue import load_catalogue
from tests import make


def month(at):
    return add_months(timezone.localdate(), at)


def plan(as_of=None, horizon=6, items=None):
    """The forecast step. Returns each item-location's total requirements by id."""
    with transaction.atomic():
        result = forecasts_compute(load_catalogue(items), as_of or month(0), horizon)
        forecasts_publish(result)
    return dict(zip(result.forecasts.ids.tolist(), result.forecasts.monthly.tolist(), strict=True))


def selling(sku, quantities, at="MAIN", **settings):
    where = make.item_location(sku, at, **settings)
    make.history(where, quantities, month(0))
    return where


@pytest.fixture
def steady(db):
    """100 a month for two years, planned."""
    make.item("A", category="Valves", unit_cost=2)
    where = selling("A", [100] * 24)
    plan()
    return where
