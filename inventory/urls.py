from django.urls import path

from inventory.views import orders, stock, vendors

app_name = "inventory"
urlpatterns = [
    path("orders/", orders.OrderList.as_view(), name="orders"),
    path("orders/<int:pk>/", orders.order_page, name="order"),
    path("orders/<int:pk>/receive/", orders.receive, name="receive"),
    path("orders/<int:pk>/ship/", orders.ship, name="ship"),
    path("orders/<int:pk>/cancel/", orders.cancel, name="cancel"),
    path("orders/lines/<int:pk>/confirm/", orders.confirm, name="confirm"),
    path("vendors/", vendors.VendorList.as_view(), name="vendors"),
    path("ledger/", stock.Ledger.as_view(), name="ledger"),
    path("ledger/<int:pk>/reverse/", stock.reverse_entry, name="reverse"),
    path("items/<int:pk>/adjust/", stock.adjust, name="adjust"),
    path("audit/", stock.AuditTrail.as_view(), name="audit"),
]
