from django.urls import path

from common import views

app_name = "common"
urlpatterns = [
    path("runs/", views.RunList.as_view(), name="runs"),
    path("runs/<int:pk>/", views.run_page, name="run"),
]
