from inventory.admin import master

__all__ = ["master"]
