from django.urls import path

from manufacturing.views import actions, capacity, families, mps, records, work_orders

app_name = "manufacturing"
urlpatterns = [
    path("actions/", actions.Actions.as_view(), name="actions"),
    path("mps/", mps.MpsList.as_view(), name="mps_list"),
    path("mps/<int:pk>/", mps.mps_page, name="mps"),
    path("mps/<int:pk>/edit/", mps.edit, name="mps_edit"),
    path("mps/<int:pk>/record/", records.record_page, name="record"),
    path("mps/<int:pk>/bill/", records.bill_page, name="bill"),
    path("mps/<int:pk>/release/", work_orders.Release.as_view(), name="release"),
    path("mps/changes/<int:pk>/", mps.decide, name="mps_decide"),
    path("work-orders/", work_orders.WorkOrderList.as_view(), name="work_orders"),
    path("work-orders/<int:pk>/", work_orders.work_order_page, name="work_order"),
    path("work-orders/<int:pk>/complete/", work_orders.complete, name="complete"),
    path("work-orders/<int:pk>/change/", work_orders.change, name="change"),
    path("capacity/", capacity.capacity_page, name="capacity"),
    path("capacity/<int:pk>/", capacity.centre_page, name="centre"),
    path("capacity/<int:pk>/level/", capacity.level, name="level"),
    path("drafts/", capacity.draft_list, name="drafts"),
    path("drafts/add/", capacity.draft_add, name="draft_add"),
    path("drafts/<int:pk>/", capacity.draft_page, name="draft"),
    path("drafts/<int:pk>/apply/", capacity.draft_apply, name="draft_apply"),
    path("drafts/<int:pk>/discard/", capacity.draft_discard, name="draft_discard"),
    path("sop/", families.family_page, name="family"),
    path("sop/save/", families.family_save, name="family_save"),
]
