from rest_framework.routers import SimpleRouter

from common.api.imports import ImportRoutes
from common.api.runs import BackupRoutes, RunRoutes
from common.api.tables import TableRoutes
from common.api.tokens import TokenRoutes

router = SimpleRouter()
router.register("runs", RunRoutes, "run")
router.register("backups", BackupRoutes, "backup")
router.register("tokens", TokenRoutes, "token")
router.register("imports", ImportRoutes, "import")
router.register("tables", TableRoutes, "table")
urlpatterns = router.urls
