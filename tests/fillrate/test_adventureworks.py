import pytest

from tests import make


@pytest.mark.long
def test_it_imports_as_it_is_and_plans_the_same_twice(db, reference_data):
    folder = reference_data / "adventureworks"
    assert "purchase_orders: 8,703 new" in make.command("import", folder)
    make.command("plan", "--as-of", "2014-07-01")
    first = make.export("proposals")
    make.command("plan", "--as-of", "2014-07-01")

    assert make.export("proposals") == first
    bought = {row["sku"] for row in make.export("items") if row["source"] == "buy"}
    buys = [row for row in first if row["kind"] == "buy"]
    assert len(buys) >= 5
    assert all(row["sku"] in bought and float(row["quantity"]) > 0 for row in buys)
    last_year = [row for row in make.export("purchase_orders") if "2013-07" <= row["ordered_on"] < "2014-07"]
    spent = sum(float(row["quantity"]) * float(row["unit_cost"]) for row in last_year)
    assert sum(float(row["value"]) for row in buys) < spent / 4
