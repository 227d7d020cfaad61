from django.urls import include, path

from integration.views import connections, orders, syncs

app_name = "integration"
pages = [
    path("orders/", orders.NoticeList.as_view(), name="notices"),
    path("orders/all/", orders.HandoverList.as_view(), name="handovers"),
    path("notices/<int:pk>/answer/", orders.answer, name="answer"),
    path("syncs/", syncs.SyncList.as_view(), name="syncs"),
    path("syncs/<int:pk>/", syncs.sync_page, name="sync"),
    path("syncs/<int:pk>/accept/", syncs.accept, name="accept"),
    path("connections/", connections.connection_list, name="connections"),
    path("connections/new/", connections.ConnectionPage.as_view(), name="connection_add"),
    path("connections/<int:pk>/", connections.ConnectionPage.as_view(), name="connection"),
    path("connections/<int:pk>/test/", connections.test, name="test"),
    path("connections/<int:pk>/sync/", connections.sync, name="start"),
]
urlpatterns = [path("erp/", include(pages))]
