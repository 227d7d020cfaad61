from inventory.resources import carriers, demand, master, orders, stock

__all__ = ["carriers", "demand", "master", "orders", "stock"]
