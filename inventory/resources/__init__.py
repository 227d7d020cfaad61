from inventory.resources import demand, master, orders, stock

__all__ = ["demand", "master", "orders", "stock"]
