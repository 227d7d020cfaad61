from rest_framework.routers import SimpleRouter

from replenishment.api.analysis import AnalysisRoutes, SettingsRoutes
from replenishment.api.baskets import BasketRoutes
from replenishment.api.following_up import ChaseRoutes, CrossDockRoutes
from replenishment.api.network import MoveRoutes, ScenarioRoutes, StockingRulesRoutes
from replenishment.api.outlook import AdviceRoutes, OutlookRoutes, PurchasePlanRoutes
from replenishment.api.policies import PolicyRoutes
from replenishment.api.proposals import ProposalRoutes

router = SimpleRouter()
router.register("proposals", ProposalRoutes, "proposal")
router.register("outlook", OutlookRoutes, "outlook")
router.register("advice", AdviceRoutes, "advice")
router.register("purchase-plan", PurchasePlanRoutes, "purchase-plan")
router.register("chases", ChaseRoutes, "chase")
router.register("cross-docks", CrossDockRoutes, "cross-dock")
router.register("policies", PolicyRoutes, "policy")
router.register("baskets", BasketRoutes, "basket")
router.register("moves", MoveRoutes, "move")
router.register("network-scenarios", ScenarioRoutes, "network-scenario")
router.register("stocking-rules", StockingRulesRoutes, "stocking-rules")
router.register("analysis", AnalysisRoutes, "analysis")
router.register("settings", SettingsRoutes, "settings")
urlpatterns = router.urls
