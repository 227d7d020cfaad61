from assembly.resources import lines, rows

__all__ = ["lines", "rows"]
