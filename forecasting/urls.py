from django.urls import path

from forecasting.views import company, item, lists, promotions

app_name = "forecasting"
urlpatterns = [
    path("forecasts/", lists.ForecastList.as_view(), name="list"),
    path("forecasts/exceptions/", lists.ExceptionList.as_view(), name="exceptions"),
    path("forecasts/accuracy/", lists.accuracy_page, name="accuracy"),
    path("forecasts/spread/", company.Spread.as_view(), name="spread"),
    path("forecasts/options/", company.Options.as_view(), name="options"),
    path("forecasts/<int:pk>/", item.item_page, name="item"),
    path("forecasts/<int:pk>/history/", item.history_page, name="history"),
    path("forecasts/<int:pk>/model/", item.model_page, name="model"),
    path("forecasts/<int:pk>/adjust/", item.adjust, name="adjust"),
    path("forecasts/<int:pk>/pin/", item.pin, name="pin"),
    path("forecasts/<int:pk>/link/", item.link, name="link"),
    path("forecasts/<int:pk>/review/", item.review, name="review"),
    path("forecasts/<int:pk>/stockout/", item.stockout, name="stockout"),
    path("promotions/", promotions.PromotionList.as_view(), name="promotions"),
    path("promotions/add/", promotions.PromotionAdd.as_view(), name="promotion_add"),
    path("promotions/<int:pk>/remove/", promotions.remove, name="promotion_remove"),
]
