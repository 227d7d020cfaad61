from django.urls import path

from replenishment.views import decisions, proposals, worklist

app_name = "replenishment"
urlpatterns = [
    path("proposals/", worklist.worklist, name="worklist"),
    path("proposals/decided/", proposals.Decided.as_view(), name="decided"),
    path("proposals/add/", decisions.AddLine.as_view(), name="add"),
    path("proposals/approve/", decisions.approve, name="approve"),
    path("proposals/reject/", decisions.reject, name="reject"),
    path("proposals/<int:pk>/", proposals.proposal_page, name="proposal"),
    path("proposals/<int:pk>/edit/", decisions.edit, name="edit"),
]
