from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, URLResolver, include, path
from django.utils.module_loading import autodiscover_modules
from django.views.decorators.http import require_GET
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularAPIView

from fillrate.api import router
from fillrate.views import accounts, health, home, item, planning, vendor

APPS = [
    "common",
    "inventory",
    "forecasting",
    "replenishment",
    "manufacturing",
    "assembly",
    "quality",
    "studies",
    "integration",
]

# Only pages need these, so commands start without them.
admin.autodiscover()
autodiscover_modules("navigation")

api: list[URLPattern | URLResolver] = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *router.urls,
    *(path("", include(f"{app}.api.urls")) for app in APPS),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("search/", home.search, name="search"),
    path("pages/", home.pages, name="pages"),
    path("healthz", home.database_health, name="health"),
    path("healthz/runs", home.runs_health, name="runs_health"),
    path("data-health/", health.health_page, name="data_health"),
    path("data-health/<slug:name>/", health.HealthList.as_view(), name="data_fault"),
    path("runs/plan/", planning.StartPlan.as_view(), name="plan"),
    path("vendors/<int:pk>/", vendor.vendor_page, name="vendor"),
    path("items/", item.ItemList.as_view(), name="items"),
    path("items/<int:pk>/", item.item_page, name="item"),
    *accounts.urlpatterns,
    *(path("", include(f"{app}.urls")) for app in APPS),
    path("api/v1/", include((api, "api"))),
    path("admin/login/", login_not_required(RedirectView.as_view(pattern_name="login", query_string=True))),
    path("admin/password_change/", require_GET(RedirectView.as_view(pattern_name="password_change"))),
    path("admin/", admin.site.urls),
]
