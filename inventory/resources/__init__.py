from inventory.resources import buying, carriers, demand, master, orders, plant, stock

__all__ = ["buying", "carriers", "demand", "master", "orders", "plant", "stock"]
