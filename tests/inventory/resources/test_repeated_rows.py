import pytest

from common.methods.errors import Refused
from tests import make


@pytest.fixture(autouse=True)
def company(db):
    make.load(items="sku\nA\nB\nKIT", locations="code\nX")


@pytest.mark.parametrize(("second", "total"), [(20, "40"), (5, "25")])
def test_stock_in_two_bins_adds_up(second, total):
    (outcome,) = make.load(stock=f"sku,location,shelf,on_hand\nA,X,1,20\nB,X,1,7\nA,X,2,{second}")
    assert [row["on_hand"] for row in make.export("stock")] == [total, "7"]
    assert any("1 row added to another" in note.message for note in outcome.warnings)


@pytest.mark.parametrize(("second", "total"), [(3, "6"), (0.5, "3.5")])
def test_a_component_twice_on_a_bill_adds_up(second, total):
    for _ in range(2):
        make.load(bom=f"parent,component,quantity\nKIT,A,3\nKIT,B,1\nKIT,A,{second}")
        assert {row["component"]: row["quantity"] for row in make.export("bom")} == {"A": total, "B": "1"}


def test_lines_with_two_scrap_rates_are_a_conflict():
    with pytest.raises(Refused, match="row 3, column scrap_rate: differs from row 2"):
        make.load(bom="parent,component,quantity,scrap_rate\nKIT,A,3,0.1\nKIT,A,3,0.2")
