from rest_framework.routers import SimpleRouter

from inventory.api import (
    counts,
    customer_orders,
    documents,
    lots,
    master,
    options,
    order_life,
    orders,
    shipments,
    stock,
)

router = SimpleRouter()
router.register("items", master.ItemRoutes, "item")
router.register("vendors", master.VendorRoutes, "vendor")
router.register("vendor-items", master.VendorItemRoutes, "vendor-item")
router.register("locations", master.LocationRoutes, "location")
router.register("item-locations", master.ItemLocationRoutes, "item-location")
router.register("orders", orders.OrderRoutes, "order")
router.register("order-increases", order_life.IncreaseRoutes, "order-increase")
router.register("vendor-documents", order_life.DocumentRoutes, "vendor-document")
router.register("customer-orders", customer_orders.CustomerOrderRoutes, "customer-order")
router.register("date-rules", options.DateRuleRoutes, "date-rules")
router.register("ledger", stock.LedgerRoutes, "ledger")
router.register("lots", lots.LotRoutes, "lot")
router.register("lot-stock", lots.LotStockRoutes, "lot-stock")
router.register("scans", lots.ScanRoutes, "scan")
router.register("demand", stock.DemandRoutes, "demand")
router.register("audit", stock.AuditRoutes, "audit")
router.register("counts", counts.CountRoutes, "count")
router.register("labels", documents.LabelRoutes, "label")
router.register("shipments", shipments.ShipmentRoutes, "shipment")
urlpatterns = router.urls
