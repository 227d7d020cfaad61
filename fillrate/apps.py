from django.apps import AppConfig, apps
from django.contrib.admin import apps as admin_apps


class FillrateConfig(AppConfig):
    name = "fillrate"

    def ready(self) -> None:
        # These head the admin's menu.
        apps.get_app_config("axes").verbose_name = "Sign-ins"
        apps.get_app_config("common").verbose_name = "Company and users"


class MasterDataConfig(admin_apps.SimpleAdminConfig):
    default = False
    default_site = "fillrate.views.master_data.MasterDataSite"
