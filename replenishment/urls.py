from django.urls import path

from replenishment.views import analysis, basket, decisions, expediting, moves, policy, proposals, scenarios, worklist

app_name = "replenishment"
urlpatterns = [
    path("proposals/", worklist.worklist, name="worklist"),
    path("proposals/decided/", proposals.Decided.as_view(), name="decided"),
    path("proposals/add/", decisions.AddLine.as_view(), name="add"),
    path("proposals/approve/", decisions.approve, name="approve"),
    path("proposals/reject/", decisions.reject, name="reject"),
    path("proposals/<int:pk>/", proposals.proposal_page, name="proposal"),
    path("proposals/<int:pk>/edit/", decisions.edit, name="edit"),
    path("orders/late/", expediting.Expediting.as_view(), name="late"),
    path("vendors/<int:pk>/basket/", basket.basket_page, name="basket"),
    path("vendors/<int:pk>/basket/trim/", basket.trim, name="trim"),
    path("thresholds/<int:pk>/fill/", basket.fill, name="fill"),
    path("items/<int:pk>/move/", moves.network_page, name="network"),
    path("items/<int:pk>/move/propose/", moves.propose, name="move"),
    path("items/<int:pk>/policy/", policy.policy_page, name="policy"),
    path("items/<int:pk>/policy/save/", policy.save, name="policy_save"),
    path("overview/", analysis.overview_page, name="overview"),
    path("replay/", analysis.replay_page, name="replay"),
    path("replay/run/", analysis.replay_run, name="replay_run"),
    path("exchange/", analysis.exchange_page, name="exchange"),
    path("exchange/apply/", analysis.apply, name="group_apply"),
    path("network/", scenarios.scenarios_page, name="scenarios"),
    path("network/add/", scenarios.AddScenario.as_view(), name="scenario_add"),
    path("network/<int:pk>/delete/", scenarios.delete, name="scenario_delete"),
    path("network/rules/", scenarios.SetRules.as_view(), name="rules"),
]
