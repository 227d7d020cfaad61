from common.services.loading import AROUND_LOAD
from manufacturing.resources import alternates, bills, machines, order_parts, results, routings, set_ups, work_orders
from manufacturing.services.parts import started_orders_kept

__all__ = ["alternates", "bills", "machines", "order_parts", "results", "routings", "set_ups", "work_orders"]

AROUND_LOAD["bom"] = lambda table, outcome: started_orders_kept()
