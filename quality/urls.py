from django.urls import include, path

from quality.views import alerts, characteristics, entry, holds, overview, subgroups

app_name = "quality"
pages = [
    path("", overview.Overview.as_view(), name="overview"),
    path("entry/", entry.due, name="due"),
    path("entry/<int:pk>/", entry.enter, name="enter"),
    path("characteristics/new/", characteristics.Edit.as_view(), name="characteristic_add"),
    path("characteristics/<int:pk>/", characteristics.detail, name="characteristic"),
    path("characteristics/<int:pk>/capability/", characteristics.capability, name="capability"),
    path("characteristics/<int:pk>/settings/", characteristics.Edit.as_view(), name="characteristic_edit"),
    path("characteristics/<int:pk>/freeze/", characteristics.freeze, name="freeze"),
    path("characteristics/<int:pk>/new-study/", characteristics.restudy, name="restudy"),
    path("subgroups/<int:pk>/", subgroups.detail, name="subgroup"),
    path("subgroups/<int:pk>/exclude/", subgroups.exclude, name="exclude"),
    path("subgroups/<int:pk>/include/", subgroups.include, name="include"),
    path("alerts/", alerts.AlertList.as_view(), name="alerts"),
    path("alerts/<int:pk>/", alerts.detail, name="alert"),
    path("alerts/<int:pk>/close/", alerts.close, name="alert_close"),
    path("alerts/<int:pk>/hold/", alerts.hold, name="alert_hold"),
    path("holds/", holds.HoldList.as_view(), name="holds"),
    path("holds/<int:pk>/", holds.detail, name="hold"),
    path("holds/<int:pk>/decide/", holds.decide, name="hold_decide"),
]
urlpatterns = [path("quality/", include(pages))]
