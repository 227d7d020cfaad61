from rest_framework.routers import SimpleRouter

from manufacturing.api import (
    capacity,
    dispatch,
    grids,
    kanban,
    order_parts,
    promises,
    rebuilds,
    returns,
    schedules,
    shop,
    timelines,
    work_orders,
)

router = SimpleRouter()
router.register("schedules", schedules.ScheduleRoutes, "schedule")
router.register("schedule-grid", grids.GridRoutes, "schedule-grid")
router.register("promises", promises.PromiseRoutes, "promise")
router.register("subcontracts", order_parts.SubcontractRoutes, "subcontract")
router.register("schedule-changes", schedules.MpsChangeRoutes, "schedule-change")
router.register("timelines", timelines.TimelineRoutes, "timeline")
router.register("late-orders", timelines.LateOrderRoutes, "late-order")
router.register("actions", schedules.ActionRoutes, "action")
router.register("work-orders", work_orders.WorkOrderRoutes, "work-order")
router.register("work-centers", capacity.WorkCenterRoutes, "work-center")
router.register("drafts", capacity.DraftRoutes, "draft")
router.register("family-plans", capacity.FamilyRoutes, "family-plan")
router.register("dispatch", dispatch.DispatchRoutes, "dispatch")
router.register("shop-schedules", shop.ShopScheduleRoutes, "shop-schedule")
router.register("down-time", shop.HoursChangeRoutes, "down-time")
router.register("kanban-loops", kanban.LoopRoutes, "kanban-loop")
router.register("returns", returns.ReturnRoutes, "return")
router.register("rebuild-programmes", rebuilds.ProgrammeRoutes, "rebuild-programme")
router.register("rebuilds", rebuilds.RebuildRoutes, "rebuild")
urlpatterns = router.urls
