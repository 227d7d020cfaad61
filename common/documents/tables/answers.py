"""What a person can say about how a sheet is read. A topic is also the name of the command's option."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from common.documents.tables.conventions import WORDS
from common.documents.tables.names import name_key
from common.methods import date_text, number_text
from common.methods.errors import Refused


@dataclass(frozen=True)
class Topic:
    #: Empty takes any text.
    answers: tuple[str, ...]
    help: str
    #: Whether each column can have an answer of its own.
    by_column: bool = False
    #: Whether an answer can hold for later files too.
    lasting: bool = True


TOPICS = {
    "decimal": Topic((number_text.POINT, number_text.COMMA), "the decimal mark, where it could be either", True),
    "dates": Topic(date_text.ORDERS, "the order of day, month and year, where it is not clear", True),
    "percent": Topic(("percent", "fraction"), "what 0.5 under a header with % is: 0.5% or 50%", True),
    "periods": Topic(("weeks", "months"), "what the like of 202603 and Nov 23 are"),
    "year": Topic(("recent", "months"), "the first year of headers that have none; recent is the latest that is past"),
    "negatives": Topic(
        ("sales", "issues", "returns"),
        "what negative demand is, where most of it is: sales beside positive returns, issues beside receipts "
        "that are left out, or returns",
    ),
    "money": Topic(("value", "quantity"), "what a column of sales holds, where it looks like money"),
    "strays": Topic(("keep", "skip"), "what becomes of demand in the future, or decades before the rest"),
    "charges": Topic(("skip", "keep"), "what becomes of carriage and discount lines that name no known item"),
    "totals": Topic(("skip", "keep"), "what becomes of rows that are the sum of the rows beside them"),
    "repeats": Topic(("skip", "keep"), "what becomes of a document's line that comes again"),
    "credits": Topic(("returns", "keep"), "whether credit notes with the sign of sales are returns, or keep that sign"),
    "units": Topic(("convert", "keep"), "whether quantities in the like of 'Box of 12' are turned into pieces"),
    "weeks": Topic(("replace", "add"), "what demand by day does to stored weeks, and by week to stored days"),
    "only": Topic((), "the values of a column whose rows count, with | between them; or latest, or all", True),
    "blanks": Topic(
        ("above", "skip", "name"),
        "an empty required cell continues the row above, leaves its row out, or takes the item's name",
    ),
    "unknown": Topic(
        ("add", "skip", "first"),
        "unknown items, locations and vendors are added, or their rows left out; first adds them if there are none yet",
        lasting=False,
    ),
    "every": Topic((), "the value in every row of a required column that the sheet lacks", True),
}
#: What a topic is about, where its name does not say.
SUBJECTS = {
    "unknown": "unknown records",
    "blanks": "empty cells",
    "strays": "stray dates",
    "credits": "credit notes",
    "year": "the year",
    "weeks": "weeks beside days",
}
EXAMPLES = {"every": "location=MAIN", "only": "Type=Sale"}


def answer_key(topic: str, column: str = "") -> str:
    """Where the answer for one column is kept. The topic alone answers for every column."""
    return f"{topic}:{name_key(column)}" if column else topic


def answer_to(answers: Mapping[str, str], topic: str, *columns: str) -> str:
    keys = [*(answer_key(topic, column) for column in columns), topic]
    return next((answers[key] for key in keys if answers.get(key)), "")


def topic_of(key: str) -> str:
    return key.partition(":")[0]


def answer_in_words(key: str, answer: str) -> str:
    topic, _, column = key.partition(":")
    if topic in ("decimal", "dates"):
        whole = "dates have" if topic == "dates" else "figures have"
        return f"{f'column {column} has' if column else whole} {WORDS.get(answer, answer)}"
    if topic == "every":
        return f"the {column} of every row is {answer}"
    if topic == "only":
        every = {"all": f"every row counts, whatever its {column}", "latest": f"only the latest {column} counts"}
        return every.get(answer, f"only rows whose {column} is {answer.replace('|', ' or ')} count")
    return f"{answer}, for {SUBJECTS.get(topic, topic)}{f' in column {column}' * bool(column)}"


def checked_answers(answers: Mapping[str, str]) -> dict[str, str]:
    """By key, with any spelling of a column. An empty answer takes an earlier one back."""
    checked = {}
    for key, answer in answers.items():
        name, _, column = key.partition(":")
        if (topic := TOPICS.get(name)) is None:
            raise Refused(f"There is no question about {name!r}. The topics are {', '.join(TOPICS)}.")
        is_year = name == "year" and re.fullmatch(r"(19|2[01])[0-9]{2}", answer)
        if answer and topic.answers and answer not in topic.answers and not is_year:
            ways = [*topic.answers, *["a year"] * (name == "year")]
            raise Refused(f"--{name} takes {' or '.join(ways)}, not {answer!r}.")
        if column and not topic.by_column:
            raise Refused(f"--{name} is answered for the whole sheet, not for {column!r}.")
        if not topic.answers and not column:
            raise Refused(f"--{name} takes a column and its value, as in {EXAMPLES[name]}.")
        if len(answer) > 200 or "\0" in answer:
            raise Refused(f"The answer to {key!r} is too long, or holds a null character.")
        checked[answer_key(name, column)] = answer
    return checked
