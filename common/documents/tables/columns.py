"""The kinds of column that a table can have. `clean` reads one filled cell, or says why it cannot."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal, InvalidOperation
from typing import Any

from django.db import models
from django.utils import timezone
from import_export import fields, widgets

from common.methods.amounts import LARGEST, PLACES, plain, to_decimal
from common.methods.date_text import Month
from common.methods.wording import counted

#: Looking for the nearest code takes time, and a file with this many unknown ones has another fault.
MOST_SUGGESTIONS = 300
YES = {"true", "t", "yes", "y", "1", "x", "on", "✓", "✔", "ja", "j", "wahr", "oui", "vrai", "si", "sí", "verdadero"}
#: What is left of a long code once a spreadsheet has shown it as a number.
ROUNDED_CODE = re.compile(r"\d([.,]\d+)?E\+\d\d", re.IGNORECASE)
#: A code that a program has written as a decimal number.
POINTED_CODE = re.compile(r"[0-9]+\.0")
#: A total that says no more than that it is one.
BARE_TOTAL = re.compile(
    r"((grand|sub|overall|report|page)[ -]?)?totals?\W*|(sum|summe|gesamt(summe)?|zwischensumme|sous-total)\W*|\*+",
    re.IGNORECASE,
)
#: Other systems' words for a status, with ours in order of preference.
STATUSES = {
    **dict.fromkeys(["purchase_order", "sales_order", "purchase", "sale", "confirmed", "approved"], ("open", "firm")),
    **dict.fromkeys(["to_receive", "to_receive_and_bill", "to_deliver", "to_deliver_and_bill"], ("open",)),
    **dict.fromkeys(["partially_received", "partially_shipped", "pending_receipt", "unfulfilled"], ("open",)),
    **dict.fromkeys(["to_bill", "completed", "fully_received", "fulfilled"], ("received", "shipped")),
    **dict.fromkeys(["canceled", "cancel", "void", "voided"], ("cancelled",)),
    **dict.fromkeys(["in_progress", "in_process"], ("released",)),
}
DRAFTS = {"draft", "rfq", "rfq_sent", "quotation", "quotation_sent", "to_approve"}
NO = {"false", "f", "no", "n", "0", "off", "nein", "falsch", "non", "faux", "falso"}


def as_text(value: Any) -> str:
    """A cell as a spreadsheet shows it: the number 12345 is never 12345.0."""
    if isinstance(value, float):
        return plain(Decimal(f"{value:.15g}" if value % 1 else repr(value)))
    return str(value).upper() if isinstance(value, bool) else str(value)


def as_typed(text: str) -> str:
    """Without the differences that no one sees: accents apart from their letters, and spaces that do not break."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def nearest(text: str, known: Mapping[str, str]) -> str:
    """A hint at what was meant, to end a message. `known` maps each answer to the text that it is compared by."""
    from rapidfuzz import fuzz, process

    found = process.extractOne(text, known, scorer=fuzz.ratio, score_cutoff=60)
    return f"; did you mean {found[2]!r}?" if found else ""


def code_and_name(text: str) -> tuple[str, str]:
    """The parts of `[A-1] Valve`, `A-1 (Valve)`, `A-1 - Valve` or `A-1: Valve`. Other text is all code."""
    found = re.fullmatch(r"\[(.+?)\]\s*(.*)|(\S+) \((.+)\)|(\S+)(?: -|:) (.+)", text)
    code, name = [part for part in found.groups() if part is not None] if found else (text, "")
    return code, name


class NoRecord(ValueError):
    """The cell shows that its row is to be passed over. The message says what such rows are."""


class Unknown(ValueError):
    """A sound code that no record has."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message)
        self.code = code


class Column(fields.Field):
    """One column of a table. `attribute` names the model field, where it differs from the column's name.

    `further` are names that count only where no alias is there, the best first.
    """

    def __init__(
        self,
        name: str,
        widget: "Cell | None" = None,
        *,
        required: bool = False,
        attribute: str = "",
        aliases: Sequence[str] = (),
        further: Sequence[str] = (),
        help: str = "",
    ) -> None:
        super().__init__(attribute=attribute or name, column_name=name, widget=widget or Text())
        self.name, self.required, self.aliases, self.help = name, required, aliases, help
        self.further = further

    @property
    def may_be_implied(self) -> bool:
        """A company with one location need not say which."""
        return self.required and self.name == "location" and isinstance(self.widget, Reference)


class Cell(widgets.Widget):
    #: Which convention the column's text is read under before `clean` sees it: `decimal`, `dates` or none.
    topic = ""
    #: What the cell holds, for people.
    kind = "text"

    def prepare(self) -> None:
        """Called once before a column is read."""

    def remarks(self) -> list[str]:
        """Called once after it, for whatever was not taken as it stood."""
        return []


class Raw(Cell):
    """A cell that is looked at, but never checked or stored."""


class Text(Cell):
    def __init__(self, max_length: int = 200) -> None:
        super().__init__()
        self.max_length = max_length

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        text = as_typed(value if isinstance(value, str) else as_text(value)).strip()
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
        text = super().clean(value)
        if ROUNDED_CODE.fullmatch(text):
            raise ValueError(
                "is a long code that a spreadsheet has damaged, and its last digits are lost; "
                "export it again, and load that file without saving it from the spreadsheet"
            )
        # The apostrophe with which a spreadsheet is told to keep digits as text.
        return text[1:] if re.fullmatch(r"'\d[\d.-]*", text) else text


class Reference(Code):
    """The code of a stored record, or its name, read as that record's id."""

    def __init__(self, model: type[models.Model], field: str = "code") -> None:
        super().__init__(300)
        self.model, self.field, self.noun = model, field, str(model._meta.verbose_name)
        self.kind = f"a known {self.noun}"
        self.ids: dict[str, int] = {}
        #: Whether any words beside a code are a description, as they are in a report's headings.
        self.described = False

    def prepare(self, *, suggest: bool = True) -> None:
        stored = list(self.model._default_manager.values_list(self.field, "pk"))
        self.ids = {code.casefold(): pk for code, pk in stored}
        self._codes, self._suggested = {code: code.casefold() for code, _ in stored}, 0 if suggest else MOST_SUGGESTIONS
        self._padded = {code.lstrip("0"): code for code, _ in stored if code.startswith("0") and code.isdigit()}
        self._names: dict[str, list[str]] | None = None
        self._taken: dict[str, str] = {}

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> int:
        if isinstance(value, str) and value.casefold() in self.ids:
            return self.ids[value.casefold()]
        text = super().clean(value)
        if text.casefold() in self.ids:
            return self.ids[text.casefold()]
        if code := self._meant_by(text):
            self._taken[text] = code
            return self.ids[code.casefold()]
        if BARE_TOTAL.fullmatch(text):
            raise NoRecord("totals")
        if padded := self._padded.get(text):
            raise ValueError(f"is not {self.kind}; it may be {padded!r}, whose zeros a spreadsheet has dropped")
        self._suggested += 1
        hint = nearest(text.casefold(), self._codes) if self._suggested <= MOST_SUGGESTIONS else ""
        raise Unknown(f"is not {self.kind}{hint}", text)

    def parts(self, text: str) -> tuple[str, str]:
        """The code and the name with which an unknown record would be added."""
        if POINTED_CODE.fullmatch(text):
            return text[:-2], ""
        return code_and_name(text) if self.described or text.startswith("[") else (text, "")

    def _meant_by(self, text: str) -> str:
        if self._names is None:
            self._names = {}
            if hasattr(self.model, "name"):
                for name, code in self.model._default_manager.exclude(name="").values_list("name", self.field):
                    self._names.setdefault(" ".join(name.casefold().split()), []).append(code)
        if POINTED_CODE.fullmatch(text) and text[:-2] in self.ids:
            return text[:-2]
        code, name = code_and_name(text)
        is_its_name = code.casefold() in map(str.casefold, self._names.get(name.casefold(), []))
        if code.casefold() in self.ids and (is_its_name or self.parts(text)[0] == code):
            return code
        named = self._names.get(" ".join(text.casefold().split()), [])
        if len(named) > 1:
            raise ValueError(f"is the name of {' and '.join(named[:3])}; give the code")
        return named[0] if named else ""

    def remarks(self) -> list[str]:
        shown = [f"{text!r} is {code}" for text, code in list(self._taken.items())[:3]]
        return [f"names {counted(len(self._taken), self.noun)} in other words: {'; '.join(shown)}"] if shown else []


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
    _moved = False

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        if isinstance(value, Month):
            raise ValueError(f"is a month, not {self.example}")
        return self._day(value)

    def _day(self, value: Any) -> date:
        if not isinstance(value, date):
            raise ValueError(f"is not {self.example}")
        if not 1900 <= value.year <= 2200:
            raise ValueError("is not between 1900 and 2200")
        # A time with its own offset is local where it happened. One in UTC is not, unless it only stands for a date.
        if isinstance(value, datetime) and value.utcoffset() == timedelta(0) and value.time() != time():
            written, value = value.date(), timezone.localtime(value)
            self._moved = self._moved or value.date() != written
        return date(value.year, value.month, value.day)

    def remarks(self) -> list[str]:
        return [f"has times in UTC, which were dated as in {timezone.get_current_timezone_name()}"] * self._moved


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
        self._taken: dict[str, str] = {}

    def prepare(self) -> None:
        self._taken = {}

    def remarks(self) -> list[str]:
        return [f"has {theirs!r}, which was read as {ours}" for theirs, ours in self._taken.items()]

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> str:
        word = re.sub(r"[\s-]+", "_", str(value).casefold())
        for choice in self.choices:
            if choice.casefold() == word:
                return choice
        if "cancelled" in self.choices:
            if word in DRAFTS:
                raise NoRecord("drafts and quotations, which are not orders yet")
            for choice in (choice for choice in STATUSES.get(word, ()) if choice in self.choices):
                return self._taken.setdefault(value, choice)
        raise ValueError(f"is not one of {', '.join(self.choices)}")
