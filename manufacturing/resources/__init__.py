from manufacturing.resources import bills, results, routings, work_orders

__all__ = ["bills", "results", "routings", "work_orders"]
