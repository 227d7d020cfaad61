from rest_framework.routers import SimpleRouter

from replenishment.api.policies import PolicyRoutes
from replenishment.api.proposals import ProposalRoutes

router = SimpleRouter()
router.register("proposals", ProposalRoutes, "proposal")
router.register("policies", PolicyRoutes, "policy")
urlpatterns = router.urls
