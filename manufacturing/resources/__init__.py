from manufacturing.resources import alternates, bills, order_parts, results, routings, set_ups, work_orders

__all__ = ["alternates", "bills", "order_parts", "results", "routings", "set_ups", "work_orders"]
