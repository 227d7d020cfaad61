from integration.models.connections import Connection, Sync
from integration.models.orders import Book, Handover, Match, Notice

__all__ = ["Book", "Connection", "Handover", "Match", "Notice", "Sync"]
