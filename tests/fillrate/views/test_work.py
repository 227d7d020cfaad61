"""The work that the everyday pages do: the queries that they ask, and those that Django has to build each time."""

from unittest import mock

import pytest
from django.db.models.sql.compiler import SQLCompiler
from django.utils import timezone

from inventory.models import ItemLocation
from manufacturing.models import BomLine
from tests import make
from tests.visitor import Visitor

pytestmark = pytest.mark.django_db
#: By page: the most queries, and the most that are built, subqueries included.
MOST = {
    "/proposals/": (20, 19),
    "/items/{part}/": (76, 18),
    "/mps/{product}/": (59, 10),
    "/search/?find=part": (19, 18),
}


def test_the_everyday_pages_do_no_more_work_than_they_did():
    make.item("PUMP", source="make", lead_time_days=5)
    for sku in ["PUMP", *(f"PART-{number}" for number in range(6))]:
        make.terms(sku, f"V-{sku}", unit_cost=2, lead_time_days=10)
        make.history(make.item_location(sku), [30] * 12, timezone.localdate())
    BomLine.objects.create(parent=make.item("PUMP"), component=make.item("PART-0"), quantity=2)
    make.command("plan")
    ids = dict(ItemLocation.objects.values_list("item__sku", "pk"))
    manager, over = Visitor(make.user("manager")), {}

    for path, (most_asked, most_built) in MOST.items():
        manager.get(url := path.format(part=ids["PART-1"], product=ids["PUMP"]))
        with mock.patch.object(SQLCompiler, "as_sql", autospec=True, side_effect=SQLCompiler.as_sql) as built:
            page = manager.get(url)
        assert page.status_code == 200 and b"PART-" in page.body
        if len(page.queries) > most_asked or built.call_count > most_built:
            over[path] = len(page.queries), built.call_count

    assert over == {}
