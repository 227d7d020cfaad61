"""What foreign currencies are worth on a day."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.utils import timezone

from common.methods.amounts import to_decimal
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import Company
from inventory.models import ExchangeRate


class Rates:
    """An empty currency is the company's. Nothing is read until a foreign one is asked for."""

    def __init__(self, day: date | None = None) -> None:
        self.day = day or timezone.localdate()

    @cached_property
    def _own(self) -> str:
        return Company.current().own_currency

    @cached_property
    def _history(self) -> dict[str, list[tuple[date, Decimal]]]:
        found = defaultdict(list)
        for currency, day, rate in ExchangeRate.objects.values_list("currency", "first_day", "rate"):
            found[currency].append((day, rate))
        return found

    def foreign(self, currency: str) -> str:
        return "" if not currency or currency == self._own else currency

    def of(self, currency: str, day: date | None = None) -> Decimal | None:
        if not self.foreign(currency):
            return Decimal(1)
        known = self._history.get(currency, [])
        at = bisect_right(known, day or self.day, key=lambda entry: entry[0])
        return known[at - 1][1] if at else None

    def lack(self, currency: str) -> str:
        own = "" if self._own else f" If {currency} is your own currency, set it as the company's currency code."
        return f"There is no exchange rate for {currency} on {dated(self.day)}. Import one in exchange_rates.{own}"

    def required(self, currency: str) -> Decimal:
        if (rate := self.of(currency)) is None:
            raise Refused(self.lack(currency))
        return rate

    def to_own(self, amount: Decimal | None, currency: str) -> Decimal | None:
        if amount is None or not self.foreign(currency):
            return amount
        return None if (rate := self.of(currency)) is None else to_decimal(amount * rate)

    def from_own(self, amount: Decimal | None, currency: str) -> Decimal | None:
        if amount is None or not self.foreign(currency):
            return amount
        return None if (rate := self.of(currency)) is None else to_decimal(amount / rate, 4)

    def convert(self, amount: Decimal | None, currency: str, into: str) -> Decimal | None:
        same = self.foreign(currency) == self.foreign(into)
        return amount if same else self.from_own(self.to_own(amount, currency), into)
