from assembly.models.lines import Element, Line, Option, ProductModel
from assembly.models.plans import Balance, DaySequence, Job

__all__ = ["Balance", "DaySequence", "Element", "Job", "Line", "Option", "ProductModel"]
