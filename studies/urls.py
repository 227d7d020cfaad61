from django.urls import path

from studies import views

app_name = "studies"
urlpatterns = [
    path("studies/", views.index, name="index"),
    path("studies/saved/", views.SavedList.as_view(), name="list"),
    path("studies/saved/<int:pk>/", views.saved_page, name="saved"),
    path("studies/saved/<int:pk>/copy/", views.copy, name="copy"),
    path("studies/saved/<int:pk>/delete/", views.delete, name="delete"),
    path("studies/saved/<int:pk>/propose/", views.propose, name="propose"),
    path("studies/<slug:kind>/", views.study_page, name="study"),
    path("studies/<slug:kind>/save/", views.save, name="save"),
]
