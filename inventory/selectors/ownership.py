"""Each fact has one owner. Beside an ERP, that is the ERP for stock and for every order that it knows."""

from typing import Protocol

from common.methods.errors import Conflict
from common.models import Company


class AnyOrder(Protocol):
    @property
    def has_left(self) -> bool: ...


def erp_has(order: AnyOrder) -> bool:
    return order.has_left and bool(Company.current().erp_name)


def require_own_stock() -> None:
    if erp := Company.current().erp_name:
        raise Conflict(f"Stock is kept in {erp}, and the next sync would undo this. Post it there. Nothing was saved.")


def require_own_order(order: AnyOrder, change: str) -> None:
    if erp_has(order):
        raise Conflict(f"{order} is kept in {Company.current().erp_name}, so {change} there. Nothing was saved.")
