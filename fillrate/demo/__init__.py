"""The demo company: a made-up maker of pumps, generated from a seed and dated from today."""

from collections.abc import Callable
from datetime import date

from django.db import transaction

from common.models import Company
from common.services.runs import run_now
from fillrate import plan
from fillrate.demo import (
    assembly,
    buying,
    company,
    dates,
    erp,
    forecasts,
    imports,
    inspection,
    lots,
    network,
    plant,
    quality,
    retail,
    shipments,
    shop_floor,
    shop_schedule,
    skids,
    trade,
)
from fillrate.demo.context import Demo

#: Each part adds its own data before the first plan.
BEFORE_PLAN: list[Callable[[Demo], None]] = [
    company.build,
    trade.build,
    forecasts.build,
    network.build,
    shipments.build,
    plant.build,
    assembly.build,
    shop_floor.build,
    shop_schedule.build,
    skids.build,
    lots.build,
    quality.build,
    inspection.build,
    dates.build,
    retail.build,
    buying.build,
]
#: These need a plan to work from.
AFTER_PLAN: list[Callable[[Demo], None]] = [
    skids.after_plan,
    shop_schedule.after_plan,
    network.after_plan,
    buying.after_plan,
    shipments.after_plan,
    imports.after_plan,
    erp.after_plan,
    quality.after_plan,
]


def demo_prepare(*, today: date, echo: Callable[[str], None] = lambda _: None) -> None:
    """Build and plan the demo company, unless it is there already."""
    if Company.objects.exists():
        return
    echo("Building the demo company")
    with transaction.atomic():
        demo = Demo(today)
        for build in BEFORE_PLAN:
            build(demo)
        run_now(user=None, **plan.request(as_of=today))
        for build in AFTER_PLAN:
            build(demo)
