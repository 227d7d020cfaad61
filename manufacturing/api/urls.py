from rest_framework.routers import SimpleRouter

from manufacturing.api import capacity, schedules, work_orders

router = SimpleRouter()
router.register("schedules", schedules.ScheduleRoutes, "schedule")
router.register("schedule-changes", schedules.MpsChangeRoutes, "schedule-change")
router.register("actions", schedules.ActionRoutes, "action")
router.register("work-orders", work_orders.WorkOrderRoutes, "work-order")
router.register("work-centers", capacity.WorkCenterRoutes, "work-center")
router.register("drafts", capacity.DraftRoutes, "draft")
router.register("family-plans", capacity.FamilyRoutes, "family-plan")
urlpatterns = router.urls
