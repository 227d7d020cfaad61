from inventory.resources import carriers, demand, master, orders, plant, stock

__all__ = ["carriers", "demand", "master", "orders", "plant", "stock"]
