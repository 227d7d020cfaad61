from datetime import date, datetime
from decimal import Decimal

import pytest

from common.documents.tables.conventions import Ambiguous, Unreadable, interpret
from common.methods.date_text import Month


def numbers(*cells, answer="", comma=False):
    return interpret("decimal", cells, answer, comma_separated=comma)


def dates(*cells, answer=""):
    return interpret("dates", cells, answer, comma_separated=False)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, "1234.5") for text in ("1,234.50", "1.234,50", "1 234,5", "1\xa0234.5", "1'234.50", "1.2345E+3")],
        *[(text, "12.5") for text in ("$12.50", "12,50 €", "EUR 12.50", "12,5 kr", "+12.5", "US$ 12.5", "1250%")],
        *[(text, "-40") for text in ("(40)", "40-", "−40", "-$40.00", "$-40", "($40.00)", "$(40)")],
        ("12,34,567", "1234567"),
        ("0,125", "0.125"),
        ("97,5 %", "0.975"),
        (".5", "0.5"),
        ("$ -", "0"),
    ],
)
def test_numbers_as_people_write_them(text, value):
    assert numbers(text) == [Decimal(value)]


@pytest.mark.parametrize(
    "text", ["1,2,3", "1.2.3", "12 3", "1_000", "NaN", "inf", "5 boxes", "--4", "(-4)", "$", "%", "٣"]
)
def test_what_is_no_number_stays_text(text):
    assert numbers(text) == [text]


def test_one_value_settles_its_whole_column():
    assert numbers("1,234", "5,5") == [Decimal("1.234"), Decimal("5.5")]
    assert numbers("1,234", "5.5") == [1234, Decimal("5.5")]
    assert numbers("1,234", "5.5", answer="comma") == [1234, Decimal("5.5")]
    assert [day.month for day in dates("03/04/2026", "25/04/2026")] == [4, 4]
    assert [day.month for day in dates("03/04/2026", "04/25/2026")] == [3, 4]


def test_what_stays_ambiguous_is_asked():
    with pytest.raises(Ambiguous) as doubt:
        numbers("7", "1,234")
    assert (doubt.value.at, list(doubt.value.options)) == (1, ["point", "comma"])
    assert numbers("1,234", answer="point") + numbers("1,234", answer="comma") == [1234, Decimal("1.234")]
    with pytest.raises(Ambiguous):
        dates("03/03/2026", "03/04/2026")
    assert dates("03/04/26", answer="ymd") == [datetime(2003, 4, 26)]


def test_a_lone_point_is_a_decimal_point_only_in_a_comma_separated_file():
    assert numbers("74.030", comma=True, answer="comma") == [Decimal("74.03")]
    assert numbers("74.030", "1.234,5", comma=True) == [74030, Decimal("1234.5")]
    with pytest.raises(Ambiguous):
        numbers("74.030")


def test_a_column_with_both_conventions_names_the_odd_one():
    assert isinstance(numbers("1.5", "2,5", "3.5")[1], Unreadable)
    assert isinstance(dates("25/04/2026", "26/04/2026", "04/27/2026")[2], Unreadable)


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-03-04", "2026/3/4", "20260304", 20260304.0, "04.03.2026", "4 Mar 2026", "04-MAR-26", 46085.0, "46085"),
        *("March 4th, 2026", "Wed, 4 March 2026", "4. März 2026", "2026-03-04T09:30:00Z", "4 Mar 2026 2:05 PM"),
    ],
)
def test_dates_as_people_write_them(cell):
    assert dates(cell)[0].date() == date(2026, 3, 4)


@pytest.mark.parametrize("cell", ["2026-03", "2026/3", "03/2026", "Mar-26", "March 2026", "202603", "2026M03"])
def test_months_as_people_write_them(cell):
    (month,) = dates(cell)
    assert isinstance(month, Month) and month == date(2026, 3, 1)


@pytest.mark.parametrize("cell", ["2026-02-30", "2026-13", "31/31/2026", "4 Mar", "3/4", "2026", "12345", "soon"])
def test_what_is_no_date_stays_text(cell):
    assert dates(cell) == [cell]
