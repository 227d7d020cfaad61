from common.documents.tables.base import register
from common.documents.tables.columns import Column, Day, Number
from common.documents.tables.frame import Frame
from common.models import Company
from common.resources.records import RecordTable
from inventory.models import ExchangeRate, VendorClosure
from inventory.resources.columns import VENDOR, Currency

FROM = Column("from", Day(), required=True, attribute="first_day", aliases=["start", "valid from"])


@register
class VendorClosures(RecordTable):
    name, model, key, retired = "vendor_closures", VendorClosure, ["vendor_id", "first_day"], None
    description = "Days on which a vendor takes no orders."
    after = ["vendors"]
    columns = [VENDOR, FROM, Column("to", Day(), required=True, attribute="last_day", aliases=["end", "until"])]

    def check(self, frame: Frame, number: int, record: VendorClosure) -> None:
        if record.last_day < record.first_day:
            frame.error(number, "to", "is before from")


@register
class ExchangeRates(RecordTable):
    name, model, key = "exchange_rates", ExchangeRate, ["currency", "first_day"]
    description = "The company's currency for one unit of another, from a day on."
    columns = [
        Column("currency", Currency(), required=True),
        FROM,
        Column("rate", Number(above=0, places=10), required=True, aliases=["exchange rate"]),
    ]

    def check(self, frame: Frame, number: int, record: ExchangeRate) -> None:
        if record.rate != 1 and record.currency == Company.current().own_currency:
            frame.error(number, "currency", "is the company's own")

    def retire(self, records: list[ExchangeRate]) -> int:
        """A feed often holds today's rates alone, and earlier ones still value earlier orders."""
        return 0
