from rest_framework.routers import SimpleRouter

from common.api.runs import RunRoutes

router = SimpleRouter()
router.register("runs", RunRoutes, "run")
urlpatterns = router.urls
