from datetime import date
from decimal import Decimal
from functools import partial

import pytest
from django.db.models import Q

from common.selectors.bulk import listed
from common.selectors.prepared import prepared
from inventory.models import Holiday, Item, VendorItem
from tests import make
from tests.threads import race

pytestmark = pytest.mark.django_db


def named(ids, name):
    return Item.objects.filter(pk__in=ids).exclude(name=name).values_list("sku", flat=True)


def test_a_query_is_built_once_and_reads_todays_rows_for_each_calls_values(monkeypatch):
    a, b = make.item("A", name="Bolt"), make.item("B", name="100% '<ids 0>'")
    assert list(prepared(named, listed([a.pk, b.pk]), "Bolt")) == ["B"]
    monkeypatch.setattr("django.db.models.sql.compiler.SQLCompiler.get_select", None)
    assert list(prepared(named, listed([a.pk, b.pk]), b.name)) == ["A"]
    assert list(prepared(named, listed([]), "")) == []
    Item.objects.filter(pk=a.pk).update(sku="C")
    assert list(prepared(named, listed([a.pk]), "")) == ["C"]


def test_records_come_as_from_a_queryset_and_are_not_shared(django_assert_num_queries):
    def terms(sku):
        return VendorItem.objects.filter(item__sku=sku).select_related("vendor")

    make.terms("A", "V", unit_cost="0.1")
    with django_assert_num_queries(2):
        first, second = prepared(terms, "A").first(), prepared(terms, "A").first()
        assert (first.unit_cost, first.vendor.code) == (Decimal("0.1"), "V") and first is not second
    assert prepared(lambda: VendorItem.objects.values_list("unit_cost")).raw_columns() == [(0.1,)]
    assert VendorItem.objects.get().unit_cost == Decimal("0.1")


def test_none_makes_a_statement_of_its_own_and_dates_are_compared_as_dates():
    def holidays(place, since):
        return Holiday.objects.filter(Q(location=place), date__gte=since).values_list("date", flat=True)

    place, days = make.location(), [date(2026, 1, day) for day in (1, 2, 3)]
    Holiday.objects.bulk_create(
        Holiday(date=day, location=at) for day, at in zip(days, [None, None, place], strict=True)
    )
    assert list(prepared(holidays, place.pk, days[0])) == days[2:]
    assert list(prepared(holidays, None, days[1])) == days[1:2]


def test_what_is_only_sorted_by_is_no_column():
    make.item("A", name="Bolt")
    assert prepared(lambda: Item.objects.order_by("sku").values_list("name").distinct()).raw_rows() == [("Bolt",)]


def test_a_function_that_holds_a_value_is_refused():
    sku = "A"
    with pytest.raises(TypeError, match="Pass them as arguments"):
        prepared(lambda: Item.objects.filter(sku=sku))


@pytest.mark.django_db(transaction=True)
def test_threads_share_a_statement_but_not_its_values():
    ids = [make.item(sku).pk for sku in "ABCD"]

    def read(pk):
        return {sku for _ in range(50) for sku in prepared(named, listed([pk]), "Bolt")}

    assert race(*(partial(read, pk) for pk in ids)) == [{"A"}, {"B"}, {"C"}, {"D"}]
