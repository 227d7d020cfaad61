from django.urls import path

from inventory.views import counts, customer_orders, documents, orders, shipments, stock, vendors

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
    path("orders/<int:pk>/pdf/", documents.print_order, name="order_pdf"),
    path("orders/<int:pk>/email/", documents.email_order, name="order_email"),
    path("labels/", documents.labels, name="labels"),
    path("vendors/<int:pk>/consignment/", vendors.consignment, name="consignment"),
    path("counts/", counts.counting, name="counts"),
    path("counts/history/", counts.CountHistory.as_view(), name="count_history"),
    path("counts/list/", counts.make_list, name="count_list"),
    path("counts/<int:pk>/enter/", counts.enter, name="count_enter"),
    path("counts/<int:pk>/decide/", counts.decide, name="count_decide"),
    path("shipments/", shipments.ShipmentList.as_view(), name="shipments"),
    path("shipments/book/", shipments.Book.as_view(), name="book"),
    path("shipments/carriers/", shipments.carriers, name="carriers"),
    path("shipments/claims/<int:pk>/settle/", shipments.settle, name="claim_settle"),
    path("shipments/<int:pk>/", shipments.shipment_page, name="shipment"),
    path("shipments/<int:pk>/lading/", shipments.lading, name="lading"),
    path("shipments/<int:pk>/dispatch/", shipments.dispatch, name="shipment_dispatch"),
    path("shipments/<int:pk>/cancel/", shipments.cancel, name="shipment_cancel"),
    path("shipments/<int:pk>/event/", shipments.event, name="shipment_event"),
    path("shipments/<int:pk>/deliver/", shipments.deliver, name="shipment_deliver"),
    path("shipments/<int:pk>/claim/", shipments.claim, name="shipment_claim"),
    path("customer-orders/", customer_orders.CustomerOrderList.as_view(), name="customer_orders"),
    path("audit/", stock.AuditTrail.as_view(), name="audit"),
]
