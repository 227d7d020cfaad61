"""The resources, used as django-import-export documents them."""

from decimal import Decimal

import pytest
from import_export.exceptions import ImportError as RowError
from tablib import Dataset

from common.documents.tables.base import TABLES
from common.methods.errors import Forbidden, Refused
from inventory.models import Item
from tests import make

pytestmark = pytest.mark.django_db


def items(*rows):
    return Dataset(*rows, headers=["Part No.", "unit_cost"])


def test_a_dry_run_tells_of_each_row_and_stores_nothing():
    make.load(items="sku,unit_cost\nA,1\nB,2")
    data = items(("A", 1), ("B", Decimal("2.5")), ("C", None))
    result = TABLES["items"]().import_data(data, dry_run=True)
    assert [(row.import_type, row.object_repr) for row in result] == [("skip", "A"), ("update", "B"), ("new", "C")]
    assert (result.has_errors(), result.has_validation_errors(), Item.objects.count()) == (False, False, 2)
    assert TABLES["items"]().import_data(data).totals == result.totals
    assert Item.objects.get(sku="B").unit_cost == 2.5


def test_bad_rows_are_invalid_and_nothing_is_stored():
    data = items(("A", 1), ("B", "dear"))
    result = TABLES["items"]().import_data(data, collect_failed_rows=True)
    (invalid,) = result.invalid_rows
    assert (invalid.number, invalid.field_specific_errors) == (2, {"unit_cost": ["'dear' is not a number"]})
    assert (result.totals["invalid"], len(result.failed_dataset), Item.objects.exists()) == (1, 1, False)
    with pytest.raises(RowError, match=r"2: .*dear"):
        TABLES["items"]().import_data(data, raise_errors=True)
    with pytest.raises(Forbidden):
        TABLES["items"](make.user("buyer")).import_data(items(("A", 1)))


def test_a_question_is_an_error_until_it_is_answered():
    data = Dataset(("03/04/2026",), headers=["date"])
    assert TABLES["holidays"]().import_data(data).has_errors()
    assert TABLES["holidays"]().import_data(data, answers={"dates": "dmy"}).totals["new"] == 1


def test_an_export_can_be_narrowed_and_imports_back():
    make.load(items="sku\nA\nB", locations="code\nX", demand="sku,date,quantity\nA,2026-01,3\nB,2026-02-03,1.5")
    assert TABLES["items"]().export(Item.objects.filter(sku="B"), export_fields=["sku"]).csv.split() == ["sku", "B"]
    for name in ("items", "locations", "demand"):
        result = TABLES[name]().import_data(exported := TABLES[name]().export())
        assert result.totals["skip"] == len(exported) > 0
    with pytest.raises(Refused, match="exported whole"):
        TABLES["forecasts"]().export(Item.objects.all())
