from decimal import Decimal

import pytest

from common.services.runs import run_now
from fillrate import plan
from replenishment.models import Proposal
from tests import make


def run_plan(**options):
    return run_now(user=None, **plan.request(**options))


def short(sku="A", need=10, at="MAIN", vendor="V", unit_cost=10, **terms):
    """An empty item-location whose typed order level makes it need exactly `need`."""
    if vendor:
        make.terms(sku, vendor, unit_cost=unit_cost, **{"lead_time_days": 10} | terms)
    return make.item_location(sku, at, order_point=0, order_level=Decimal(str(need)))


def pending():
    return list(Proposal.objects.filter(status__in=Proposal.PENDING))


def versions(lines=None):
    return {line.pk: line.version for line in (pending() if lines is None else lines)}


def body(lines=None):
    return {"proposals": [{"id": pk, "version": version} for pk, version in versions(lines).items()]}


@pytest.fixture
def line(db):
    """One open proposal: 10 of A from V, worth 100."""
    short()
    run_plan()
    return Proposal.objects.get()
