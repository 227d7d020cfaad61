import random
from collections import defaultdict
from datetime import date
from decimal import Decimal

import pytest

from common.methods.errors import Refused
from tests import make
from tests.books import book

HEADER = "sku,location,date,quantity\n"


@pytest.fixture(autouse=True)
def company(db):
    make.load(items="sku\nA\nB", locations="code\nX")


def stored():
    return {(row["sku"], row["date"]): Decimal(row["quantity"]) for row in make.export("demand")}


def test_rows_add_up_exactly_and_an_absent_column_stays():
    make.load(demand="sku,location,date,quantity,lines\nA,X,2026-01,0.1,1\na,x,2026-01,0.2,2\nA,X,2026-02-03,-4,")
    (again,) = make.load(demand=HEADER + "A,X,2026-01,0.3\nA,X,2026-02-03,5")
    assert (again.new, again.changed, again.unchanged) == (0, 1, 1)
    assert [(row["quantity"], row["lines"]) for row in make.export("demand")] == [("0.3", "3"), ("5", "")]


def test_a_month_and_its_days_in_one_file_are_refused():
    with pytest.raises(Refused, match="row 3, column date: 2026-01 is given both as a month and by day"):
        make.load(demand=HEADER + "A,X,2026-01-09,1\nA,X,2026-01,5\nB,X,2026-01,5")


def test_random_imports_equal_a_plain_reckoning():
    chance, expected = random.Random(3), {}
    for turn in range(40):
        added, rows, replace = defaultdict(Decimal), [], turn % 9 == 8
        for sku, month in chance.sample([(sku, f"2026-0{m}") for sku in "AB" for m in "123"], 3):
            days = (
                [month] * 2
                if chance.random() < 0.5
                else [f"{month}-{day:02}" for day in chance.choices([1, 2, 28], k=2)]
            )
            for day in days:
                rows.append(f"{sku},X,{day},{(quantity := Decimal(chance.randint(-1, 2)) / 10)}")
                added[sku, day] += quantity
        expected = reckoned(expected, added, replace)
        make.load(demand=HEADER + "\n".join(rows), replace=replace)
        assert stored() == expected


def reckoned(old, new, whole):
    kept, dates = {}, {day for _, day in new}
    for (sku, day), quantity in old.items():
        other_grain = [n for (s, d), n in new.items() if (s, d[:7]) == (sku, day[:7]) and len(d) != len(day)]
        starts_later = min(d if len(d) > 7 else f"{d}-01" for d in dates) > f"{day}-01"
        if other_grain and len(day) == 7 and starts_later and sum(other_grain) < quantity:
            kept[sku, f"{day}-01"] = quantity
        elif not other_grain and not (whole and {day, day[:7]} & dates):
            kept[sku, day] = quantity
    return kept | new


@pytest.mark.parametrize(
    ("days", "expected", "warning"),
    [
        ({"19": 3}, 63, "kept as the sales before them"),
        ({"01": 1, "19": 3}, 4, "A at X had 56 more in 2026-03"),
        ({"02": 58, "19": 3}, 61, ""),
    ],
)
def test_days_never_erase_a_month_in_silence(days, expected, warning):
    make.load(demand=HEADER + "A,X,2026-02,90\nA,X,2026-03,60")
    (outcome,) = make.load(demand=HEADER + "\n".join(f"A,X,2026-03-{d},{n}" for d, n in days.items()), replace=True)
    assert sum(stored().values()) == 90 + expected
    assert [warning in one.message for one in outcome.warnings] == [True] * bool(warning)


@pytest.mark.parametrize("months", ["2026-01,2026-02", "Jan-26,Feb 2026", "31/01/2026,28/02/2026"])
def test_wide_demand(months):
    (outcome,) = make.load(
        demand=f"Part,Description,Site,{months},Total\nA,Bolt,X,3,0,3\nB,Nut,X,,1.5,1.5\nTotal,,,3,1.5,4.5"
    )
    assert stored() == {("A", "2026-01"): 3, ("A", "2026-02"): 0, ("B", "2026-02"): Decimal("1.5")}
    assert [problem.column for problem in outcome.warnings] == ["Description", "Total", ""]


def test_wide_demand_under_date_cells(tmp_path):
    rows = [["sku", "location", date(2026, 1, 1), date(2026, 2, 1)], ["A", "X", 3, 4]]
    make.command("import", book(tmp_path / "demand.xlsx", Sheet1=rows))
    assert stored() == {("A", "2026-01"): 3, ("A", "2026-02"): 4}


def test_wide_errors_name_their_own_cell_once():
    with pytest.raises(Refused) as error:
        make.load(demand="sku,location,Jan-26,Feb-26\nA,X,1,few\nQ,X,1,2")
    assert [(problem.row, problem.column) for problem in error.value.problems] == [(2, "Feb-26"), (3, "sku")]
    with pytest.raises(Refused, match="needs its year"):
        make.load(demand="sku,location,Jan,Feb\nA,X,1,2")


def test_a_sum_past_the_limit_is_refused():
    with pytest.raises(Refused, match="adds up to more than"):
        make.load(demand=HEADER + "A,X,2026-01,1000000000000\n" * 19)
