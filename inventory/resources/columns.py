"""Columns that many tables share."""

from typing import Any

from common.documents.tables.columns import Code, Column, NoRecord, Reference, Unknown, Whole
from common.documents.tables.frame import Frame
from common.methods.currencies import currency_code
from common.models import User
from inventory.models import Item, Location, Vendor
from inventory.services.item_locations import item_locations_ensure


class Person(Reference):
    """An ERP names people who are no users here, and that is no reason to refuse its file."""

    def __init__(self) -> None:
        super().__init__(User, "username")

    def prepare(self, *, suggest: bool = False) -> None:
        super().prepare(suggest=False)
        self._strangers: list[str] = []

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        try:
            return super().clean(value)
        except (Unknown, NoRecord):
            self._strangers.append(str(value))
            return None

    def remarks(self) -> list[str]:
        names = ", ".join(map(repr, list(dict.fromkeys(self._strangers))[:5]))
        return [f"names people who are not users, so their rows have no buyer: {names}"] if names else []


OUR_NUMBER = Column(
    "reference", aliases=["your reference", "external reference"], help="Fillrate's number for the order."
)
SKU = Column("sku", Reference(Item, "sku"), required=True, attribute="item")
LOCATION = Column("location", Reference(Location), required=True)
VENDOR = Column("vendor", Reference(Vendor), required=True)
DAYS = Whole(most=3650)
BUYER = Column("buyer", Person(), help="A user name. Anyone else is passed over, with a warning.")


class Currency(Code):
    kind = "currency code"

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> str:
        if not (code := currency_code(super().clean(value))):
            raise ValueError("is not a currency's three letters, such as USD")
        return code


def item_location_ids(frame: Frame) -> list[int]:
    """Each row's item-location, from its `sku` and `location`; made where it is new."""
    ids = item_locations_ensure(zip(frame["sku"], frame["location"], strict=True))
    return [ids[pair] for pair in zip(frame["sku"], frame["location"], strict=True)]
