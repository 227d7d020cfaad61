from rest_framework.routers import SimpleRouter

from forecasting.api.promotions import PromotionRoutes
from forecasting.api.routes import ForecastRoutes

router = SimpleRouter()
router.register("forecasts", ForecastRoutes, "forecast")
router.register("promotions", PromotionRoutes, "promotion")
urlpatterns = router.urls
