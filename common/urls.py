from django.urls import path

from common.views import imports, runs, tables

app_name = "common"
urlpatterns = [
    path("runs/", runs.RunList.as_view(), name="runs"),
    path("runs/<int:pk>/", runs.run_page, name="run"),
    path("runs/waiting/", runs.waiting, name="waiting"),
    path("runs/backup/", runs.back_up, name="back_up"),
    path("imports/", imports.ImportList.as_view(), name="imports"),
    path("imports/new/", imports.upload, name="upload"),
    path("imports/<int:pk>/", imports.import_page, name="import"),
    path("imports/<int:pk>/decide/", imports.decide, name="import_decide"),
    path("imports/<int:pk>/bad-rows/<int:sheet>/", imports.bad_rows, name="bad_rows"),
    path("tables/", tables.table_list, name="tables"),
    path("tables/shown/", tables.export_shown, name="export_shown"),
    path("tables/<slug:name>.<slug:form>", tables.export, name="export"),
    path("tables/<slug:name>/template.<slug:form>", tables.template, name="template"),
]
