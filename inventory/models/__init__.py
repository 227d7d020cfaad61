from inventory.models.assumptions import Assumption
from inventory.models.buying import ExchangeRate, VendorClosure
from inventory.models.counts import CountPlan, CycleCount
from inventory.models.demand import CustomerOrderLine, Demand
from inventory.models.items import Item, PriceBreak, Threshold, Vendor, VendorItem
from inventory.models.lots import InspectionWaiver, Lot, LotStock, Spoilage, Tag
from inventory.models.options import TimelineOptions
from inventory.models.order_life import Despatched, Increase, OrderRevision, VendorDocument
from inventory.models.orders import Order, OrderLine
from inventory.models.people import SignInGroup
from inventory.models.places import Holiday, Location, WorkCenter
from inventory.models.planning import ItemLocation, SettingsGroup
from inventory.models.service_groups import ServiceGroup
from inventory.models.shipments import Carrier, Claim, Shipment, ShipmentEvent, ShipmentLine
from inventory.models.stock import Hold, LedgerEntry, Stock

__all__ = [
    "Assumption",
    "Carrier",
    "Claim",
    "CountPlan",
    "CustomerOrderLine",
    "CycleCount",
    "Demand",
    "Despatched",
    "ExchangeRate",
    "Hold",
    "Holiday",
    "Increase",
    "InspectionWaiver",
    "Item",
    "ItemLocation",
    "LedgerEntry",
    "Location",
    "Lot",
    "LotStock",
    "Order",
    "OrderLine",
    "OrderRevision",
    "PriceBreak",
    "ServiceGroup",
    "SettingsGroup",
    "Shipment",
    "ShipmentEvent",
    "ShipmentLine",
    "SignInGroup",
    "Spoilage",
    "Stock",
    "Tag",
    "Threshold",
    "TimelineOptions",
    "Vendor",
    "VendorClosure",
    "VendorDocument",
    "VendorItem",
    "WorkCenter",
]
