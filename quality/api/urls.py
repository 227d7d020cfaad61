from rest_framework.routers import SimpleRouter

from quality.api.alerts import AlertRoutes, HoldRoutes
from quality.api.characteristics import CharacteristicRoutes
from quality.api.subgroups import SubgroupRoutes

router = SimpleRouter()
router.register("characteristics", CharacteristicRoutes, "characteristic")
router.register("subgroups", SubgroupRoutes, "subgroup")
router.register("alerts", AlertRoutes, "alert")
router.register("holds", HoldRoutes, "hold")
urlpatterns = router.urls
