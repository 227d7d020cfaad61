from manufacturing.models.bills import BomLine, RoutingStep
from manufacturing.models.results import ActionMessage, MrpRecord
from manufacturing.models.schedule import Draft, FamilyPlan, FirmWeek, MpsChange, ScheduleVersion, TimeFence
from manufacturing.models.work_orders import WorkOrder

__all__ = [
    "ActionMessage",
    "BomLine",
    "Draft",
    "FamilyPlan",
    "FirmWeek",
    "MpsChange",
    "MrpRecord",
    "RoutingStep",
    "ScheduleVersion",
    "TimeFence",
    "WorkOrder",
]
