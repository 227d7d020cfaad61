"""The kinds of column that a table can have. `clean` reads one filled cell, or says why it cannot."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from typing import Any

from django.db import models
from django.utils import timezone
from import_export import fields, widgets

from common.methods.amounts import LARGEST, PLACES, plain, to_decimal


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
    def prepare(self) -> None:
        """Called once before a column is read."""


class Text(Cell):
    def __init__(self, max_length: int = 200) -> None:
        super().__init__()
        self.max_length = max_length

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        text = plain(Decimal(repr(value))) if isinstance(value, float) else str(value).strip()
        if len(text) > self.max_length:
            raise ValueError(f"is longer than {self.max_length} characters")
        return text


class Code(Text):
    """An identifier. It stays text; spaces around it and letter case do not tell two codes apart."""

    def __init__(self, max_length: int = 64) -> None:
        super().__init__(max_length)


class Reference(Code):
    """The code of a stored record, read as that record's id."""

    def __init__(self, model: type[models.Model], field: str = "code") -> None:
        super().__init__()
        self.model, self.field = model, field
        self.ids: dict[str, int] = {}

    def prepare(self) -> None:
        self.ids = {code.casefold(): pk for code, pk in self.model._default_manager.values_list(self.field, "pk")}

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> int:
        code = super().clean(value).casefold()
        if code not in self.ids:
            raise ValueError(f"is not a known {self.model._meta.verbose_name}")
        return self.ids[code]


class Number(Cell):
    """A decimal. `least` and `most` are allowed values; `above` and `below` are not."""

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
            number = Decimal(str(value))
        except InvalidOperation:
            raise ValueError("is not a number") from None
        if not number.is_finite() or abs(number) > LARGEST:
            raise ValueError(f"is not a number between -{LARGEST:,} and {LARGEST:,}")
        number = to_decimal(number, self.places)
        if self.least is not None and number < self.least:
            raise ValueError(f"must be at least {self.least}")
        if self.most is not None and number > self.most:
            raise ValueError(f"must be at most {self.most}")
        if self.above is not None and number <= self.above:
            raise ValueError(f"must be above {self.above}")
        if self.below is not None and number >= self.below:
            raise ValueError(f"must be below {self.below}")
        return number


class Real(Number):
    """A number that is stored as a float."""

    def __init__(self, **bounds: Any) -> None:
        super().__init__(places=12, **bounds)

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> float:
        return float(super().clean(value))


class Whole(Number):
    def __init__(self, *, least: int = 0, most: int = 1_000_000_000) -> None:
        super().__init__(least=least, most=most)

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> int:
        number = super().clean(value)
        if number % 1:
            raise ValueError("is not a whole number")
        return int(number)


class Day(Cell):
    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        try:
            day = value if isinstance(value, date) else datetime.fromisoformat(str(value))
        except ValueError:
            raise ValueError("is not a date such as 2026-03-31") from None
        if not 1900 <= day.year <= 2200:
            raise ValueError("is not between 1900 and 2200")
        return day.date() if isinstance(day, datetime) else day


class DayOrMonth(Day):
    """Read as (date, whether it stands for its whole month)."""

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> tuple[date, bool]:
        if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d", value):
            return super().clean(f"{value}-01"), True
        return super().clean(value), False


class Moment(Cell):
    """A date and time; without a zone, the company's."""

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> datetime:
        try:
            moment = datetime.fromisoformat(str(value))
        except ValueError:
            raise ValueError("is not a time such as 2026-03-31 14:05") from None
        return moment if timezone.is_aware(moment) else timezone.make_aware(moment)


class YesNo(Cell):
    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> bool:
        word = str(value).casefold().removesuffix(".0")
        if word not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
            raise ValueError("is neither yes nor no")
        return word in ("true", "yes", "y", "1")


class Choice(Cell):
    def __init__(self, choices: Sequence[str]) -> None:
        super().__init__()
        self.choices = list(choices)

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> str:
        word = re.sub(r"[\s-]+", "_", str(value).casefold())
        for choice in self.choices:
            if choice.casefold() == word:
                return choice
        raise ValueError(f"is not one of {', '.join(self.choices)}")
