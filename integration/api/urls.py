from rest_framework.routers import SimpleRouter

from integration.api import connections, orders

router = SimpleRouter()
router.register("connections", connections.ConnectionRoutes, "connection")
router.register("syncs", connections.SyncRoutes, "sync")
router.register("handovers", orders.HandoverRoutes, "handover")
router.register("erp-notices", orders.NoticeRoutes, "erp-notice")
urlpatterns = router.urls
