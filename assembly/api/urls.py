from rest_framework.routers import SimpleRouter

from assembly.api import lines, plans

router = SimpleRouter()
router.register("assembly-lines", lines.LineRoutes, "assembly-line")
router.register("assembly-elements", lines.ElementRoutes, "assembly-element")
router.register("assembly-models", lines.ModelRoutes, "assembly-model")
router.register("assembly-options", lines.OptionRoutes, "assembly-option")
router.register("assembly-jobs", lines.JobRoutes, "assembly-job")
router.register("assembly-balances", plans.BalanceRoutes, "assembly-balance")
router.register("assembly-sequences", plans.SequenceRoutes, "assembly-sequence")
urlpatterns = router.urls
