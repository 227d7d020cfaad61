from django.urls import path

from assembly.views import balances, editing, lines, sequences

app_name = "assembly"
urlpatterns = [
    path("assembly/", lines.LineList.as_view(), name="lines"),
    path("assembly/new/", editing.LineForm.as_view(), name="line_add"),
    path("assembly/<int:pk>/", balances.LinePage.as_view(), name="line"),
    path("assembly/<int:pk>/settings/", editing.LineForm.as_view(), name="line_edit"),
    path("assembly/<int:pk>/elements/", lines.ElementList.as_view(), name="elements"),
    path("assembly/<int:pk>/products/", lines.Products.as_view(), name="products"),
    path("assembly/<int:pk>/jobs/", lines.JobList.as_view(), name="jobs"),
    path("assembly/<int:pk>/sequences/", sequences.Sequences.as_view(), name="sequences"),
    *(
        path(f"assembly/<int:pk>/{noun}s/{last}/", editing.RowForm.as_view(noun=noun), name=noun)
        for noun in editing.ROWS
        for last in ("new", "<int:row>")
    ),
    path("assembly/balances/<int:pk>/", balances.balance_page, name="balance"),
    *(
        path(f"assembly/balances/<int:pk>/{name}/", getattr(balances, name), name=name)
        for name in ("progress", "moves", "move", "pin", "use", "stop", "delete", "sheets")
    ),
    path("assembly/sequences/<int:pk>/", sequences.sequence_page, name="sequence"),
    path("assembly/sequences/<int:pk>/withdraw/", sequences.withdraw, name="withdraw"),
]
