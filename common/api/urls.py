from rest_framework.routers import SimpleRouter

from common.api.imports import ImportRoutes
from common.api.runs import RunRoutes
from common.api.tables import TableRoutes

router = SimpleRouter()
router.register("runs", RunRoutes, "run")
router.register("imports", ImportRoutes, "import")
router.register("tables", TableRoutes, "table")
urlpatterns = router.urls
