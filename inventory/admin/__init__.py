from inventory.admin import master, plant

__all__ = ["master", "plant"]
