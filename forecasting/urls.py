from django.urls import path

from forecasting.views import item

app_name = "forecasting"
urlpatterns = [path("forecasts/<int:pk>/", item.item_page, name="item")]
