from rest_framework.routers import SimpleRouter

from forecasting.api.routes import ForecastRoutes

router = SimpleRouter()
router.register("forecasts", ForecastRoutes, "forecast")
urlpatterns = router.urls
