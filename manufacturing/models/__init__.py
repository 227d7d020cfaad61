from manufacturing.models.bills import BomLine, RoutingStep
from manufacturing.models.dispatch import DispatchRule
from manufacturing.models.kanban import KanbanCard, KanbanLoop
from manufacturing.models.rebuilds import CorePart, Programme, Rebuild
from manufacturing.models.results import ActionMessage, LateOrder, MrpRecord
from manufacturing.models.returns import CustomerReturn
from manufacturing.models.schedule import Draft, FamilyPlan, FirmWeek, MpsChange, ScheduleVersion, TimeFence
from manufacturing.models.work_orders import WorkOrder

__all__ = [
    "ActionMessage",
    "BomLine",
    "CorePart",
    "CustomerReturn",
    "DispatchRule",
    "Draft",
    "FamilyPlan",
    "FirmWeek",
    "KanbanCard",
    "KanbanLoop",
    "LateOrder",
    "MpsChange",
    "MrpRecord",
    "Programme",
    "Rebuild",
    "RoutingStep",
    "ScheduleVersion",
    "TimeFence",
    "WorkOrder",
]
