"""The kinds of column that a table can have. `clean` reads one filled cell, or says why it cannot."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal, InvalidOperation
from typing import Any

from django.db import models
from django.utils import timezone
from import_export import fields, widgets

from common.methods.amounts import LARGEST, PLACES, plain, to_decimal
from common.methods.date_text import Month

#: Looking for the nearest code takes time, and a file with this many unknown ones has another fault.
MOST_SUGGESTIONS = 300
YES = {"true", "t", "yes", "y", "1", "x", "on", "✓", "✔", "ja", "j", "wahr", "oui", "vrai", "si", "sí", "verdadero"}
NO = {"false", "f", "no", "n", "0", "off", "nein", "falsch", "non", "faux", "falso"}


def as_text(value: Any) -> str:
    """A cell as a spreadsheet shows it: the number 12345 is never 12345.0."""
    if isinstance(value, float):
        return plain(Decimal(f"{value:.15g}" if value % 1 else repr(value)))
    return str(value).upper() if isinstance(value, bool) else str(value)


def nearest(text: str, known: Mapping[str, str]) -> str:
    """A hint at what was meant, to end a message. `known` maps each answer to the text that it is compared by."""
    from rapidfuzz import fuzz, process

    found = process.extractOne(text, known, scorer=fuzz.ratio, score_cutoff=60)
    return f"; did you mean {found[2]!r}?" if found else ""


class Column(fields.Field):
    """One column of a table. `attribute` names the model field, where it differs from the column's name."""

    def __init__(
        self,
        name: str,
        widget: "Cell | None" = None,
        *,
        required: bool = False,
        attribute: str = "",
        aliases: Sequence[str] = (),
        help: str = "",
    ) -> None:
        super().__init__(attribute=attribute or name, column_name=name, widget=widget or Text())
        self.name, self.required, self.aliases, self.help = name, required, aliases, help


class Cell(widgets.Widget):
    #: Which convention the column's text is read under before `clean` sees it: `decimal`, `dates` or none.
    topic = ""
    #: What the cell holds, for people.
    kind = "text"

    def prepare(self) -> None:
        """Called once before a column is read."""


class Text(Cell):
    def __init__(self, max_length: int = 200) -> None:
        super().__init__()
        self.max_length = max_length

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        text = (value if isinstance(value, str) else as_text(value)).strip()
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise ValueError("holds a null character")
        if len(text) > self.max_length:
            raise ValueError(f"is longer than {self.max_length} characters")
        return text


class Code(Text):
    """An identifier. It stays text; spaces around it and letter case do not tell two codes apart."""

    kind = "code"

    def __init__(self, max_length: int = 64) -> None:
        super().__init__(max_length)

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        if isinstance(value, date | time | timedelta):
            raise ValueError("is a date, not a code; give the column the Text format and type it again")
        if isinstance(value, float) and abs(value) >= 1e15:
            raise ValueError("is too long a number for a spreadsheet to keep; give the column the Text format")
        return super().clean(value)


class Reference(Code):
    """The code of a stored record, read as that record's id."""

    def __init__(self, model: type[models.Model], field: str = "code") -> None:
        super().__init__()
        self.model, self.field, self.kind = model, field, f"a known {model._meta.verbose_name}"
        self.ids: dict[str, int] = {}

    def prepare(self) -> None:
        stored = list(self.model._default_manager.values_list(self.field, "pk"))
        self.ids = {code.casefold(): pk for code, pk in stored}
        self._codes, self._suggested = {code: code.casefold() for code, _ in stored}, 0

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> int:
        code = super().clean(value).casefold()
        if code not in self.ids:
            self._suggested += 1
            hint = nearest(code, self._codes) if self._suggested <= MOST_SUGGESTIONS else ""
            raise ValueError(f"is not a known {self.model._meta.verbose_name}{hint}")
        return self.ids[code]


class Number(Cell):
    """A decimal. `least` and `most` are allowed values; `above` and `below` are not."""

    topic, kind = "decimal", "number"

    def __init__(
        self,
        *,
        least: float | None = None,
        most: float | None = None,
        above: float | None = None,
        below: float | None = None,
        places: int = PLACES,
    ) -> None:
        super().__init__()
        self.least, self.most, self.above, self.below, self.places = least, most, above, below, places

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        try:
            number = Decimal(str(value).replace("_", "?"))
        except InvalidOperation:
            raise ValueError("is not a number") from None
        if not number.is_finite() or number.copy_abs() > LARGEST:
            raise ValueError(f"is not a number between -{LARGEST:,} and {LARGEST:,}")
        number = to_decimal(number, self.places)
        share = (
            f"; for a percentage write {plain(number)}%" if 1 <= number <= 100 and 1 in (self.most, self.below) else ""
        )
        if self.least is not None and number < self.least:
            raise ValueError(f"must be at least {self.least}")
        if self.most is not None and number > self.most:
            raise ValueError(f"must be at most {self.most:,}{share}")
        if self.above is not None and number <= self.above:
            raise ValueError(f"must be above {self.above}")
        if self.below is not None and number >= self.below:
            raise ValueError(f"must be below {self.below}{share}")
        return number


class Real(Number):
    """A number that is stored as a float."""

    def __init__(self, **bounds: Any) -> None:
        super().__init__(places=12, **bounds)

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> float:
        return float(super().clean(value))


class Whole(Number):
    kind = "whole number"

    def __init__(self, *, least: int = 0, most: int = 1_000_000_000) -> None:
        super().__init__(least=least, most=most)

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> int:
        number = super().clean(value)
        if number % 1:
            raise ValueError("is not a whole number")
        return int(number)


class Day(Cell):
    topic, kind = "dates", "date"
    example = "a date such as 2026-03-31"

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        if isinstance(value, Month):
            raise ValueError(f"is a month, not {self.example}")
        return self._day(value)

    def _day(self, value: Any) -> date:
        if not isinstance(value, date):
            raise ValueError(f"is not {self.example}")
        if not 1900 <= value.year <= 2200:
            raise ValueError("is not between 1900 and 2200")
        return date(value.year, value.month, value.day)


class DayOrMonth(Day):
    """Read as (date, whether it stands for its whole month)."""

    kind = "date or month"
    example = "a date such as 2026-03-31, or a month such as 2026-03"

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> tuple[date, bool]:
        return self._day(value), isinstance(value, Month)


class Moment(Day):
    """A date and time; without a zone, the company's."""

    kind = "date and time"
    example = "a time such as 2026-03-31 14:05"

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> datetime:
        day = super().clean(value)
        moment = value if isinstance(value, datetime) else datetime.combine(day, time())
        return moment if timezone.is_aware(moment) else timezone.make_aware(moment)


class YesNo(Cell):
    kind = "yes or no"

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> bool:
        word = as_text(value).casefold()
        if word not in YES | NO:
            raise ValueError("is neither yes nor no")
        return word in YES


class Choice(Cell):
    def __init__(self, choices: Sequence[str]) -> None:
        super().__init__()
        self.choices, self.kind = list(choices), ", ".join(choices)

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> str:
        word = re.sub(r"[\s-]+", "_", str(value).casefold())
        for choice in self.choices:
            if choice.casefold() == word:
                return choice
        raise ValueError(f"is not one of {', '.join(self.choices)}")
