from typing import Any

from django.http import HttpRequest
from unfold.sites import UnfoldAdminSite


class MasterDataSite(UnfoldAdminSite):
    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[dict[str, Any]]:
        """Sign-in groups stand beside users, though their locations keep them in a higher app."""
        apps = {app["app_label"]: app for app in super().get_app_list(request)}
        if {"common", "inventory"} <= apps.keys():
            stock, people = apps["inventory"]["models"], apps["common"]["models"]
            for screen in [one for one in stock if one["object_name"] == "SignInGroup"]:
                stock.remove(screen)
                people.append(screen)
        return [app for label, app in apps.items() if app_label in (None, label)]
