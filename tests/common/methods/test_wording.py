from datetime import date

from common.methods.wording import counted, dated
from common.views.shell import Todo


def test_counts_and_dates_read_as_english():
    assert [counted(n, "day") for n in (0, 1, 1.001, 1.5, 1200)] == [
        "0 days",
        "1 day",
        "1 day",
        "1.5 days",
        "1,200 days",
    ]
    assert dated(date(2014, 7, 1)) == "1 Jul 2014"


def test_a_todo_agrees_with_its_count():
    assert [Todo("line[s] that [runs|run] out", n, "/").label for n in (1, 2)] == [
        "line that runs out",
        "lines that run out",
    ]
