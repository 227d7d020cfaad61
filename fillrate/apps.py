from django.apps import AppConfig, apps


class FillrateConfig(AppConfig):
    name = "fillrate"

    def ready(self) -> None:
        # These head the admin's menu.
        apps.get_app_config("axes").verbose_name = "Sign-ins"
        apps.get_app_config("common").verbose_name = "Company and users"
