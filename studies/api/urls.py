from rest_framework.routers import SimpleRouter

from studies.api.routes import SavedStudyRoutes, routes_for
from studies.planning.frame import studies

router = SimpleRouter()
router.register("saved-studies", SavedStudyRoutes, "saved-study")
for kind, study in studies().items():
    router.register(f"studies/{kind}", routes_for(study), f"study-{kind}")
urlpatterns = router.urls
