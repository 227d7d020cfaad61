from rest_framework.routers import SimpleRouter

from quality.api.alerts import AlertRoutes, HoldRoutes
from quality.api.characteristics import CharacteristicRoutes
from quality.api.gauges import GaugeRoutes, GaugeStudyRoutes
from quality.api.inspections import InspectionRoutes, NonconformanceRoutes, QualityDocumentRoutes, SamplingPlanRoutes
from quality.api.subgroups import SubgroupRoutes

router = SimpleRouter()
router.register("characteristics", CharacteristicRoutes, "characteristic")
router.register("subgroups", SubgroupRoutes, "subgroup")
router.register("alerts", AlertRoutes, "alert")
router.register("holds", HoldRoutes, "hold")
router.register("gauges", GaugeRoutes, "gauge")
router.register("gauge-studies", GaugeStudyRoutes, "gauge-study")
router.register("sampling-plans", SamplingPlanRoutes, "sampling-plan")
router.register("inspections", InspectionRoutes, "inspection")
router.register("nonconformances", NonconformanceRoutes, "nonconformance")
router.register("quality-documents", QualityDocumentRoutes, "quality-document")
urlpatterns = router.urls
