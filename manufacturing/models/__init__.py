from manufacturing.models.alternates import Alternate, ByProduct
from manufacturing.models.bills import BomLine, RoutingStep
from manufacturing.models.dispatch import DispatchRule
from manufacturing.models.kanban import KanbanCard, KanbanLoop
from manufacturing.models.machines import AlternateCentre, Changeover, HoursChange, Shift
from manufacturing.models.parts import OrderPart, PartRemainder
from manufacturing.models.rebuilds import CorePart, Programme, Rebuild
from manufacturing.models.results import ActionMessage, LateOrder, MrpRecord, PlanSnapshot
from manufacturing.models.returns import CustomerReturn
from manufacturing.models.schedule import (
    DeclinedChange,
    Draft,
    FamilyPlan,
    FirmWeek,
    MpsChange,
    ScheduleVersion,
    TimeFence,
)
from manufacturing.models.shop_schedules import ShopSchedule, ShopUndo, StepReport
from manufacturing.models.work_orders import WorkOrder

__all__ = [
    "ActionMessage",
    "Alternate",
    "AlternateCentre",
    "BomLine",
    "ByProduct",
    "Changeover",
    "CorePart",
    "CustomerReturn",
    "DeclinedChange",
    "DispatchRule",
    "Draft",
    "FamilyPlan",
    "FirmWeek",
    "HoursChange",
    "KanbanCard",
    "KanbanLoop",
    "LateOrder",
    "MpsChange",
    "MrpRecord",
    "OrderPart",
    "PartRemainder",
    "PlanSnapshot",
    "Programme",
    "Rebuild",
    "RoutingStep",
    "ScheduleVersion",
    "Shift",
    "ShopSchedule",
    "ShopUndo",
    "StepReport",
    "TimeFence",
    "WorkOrder",
]
