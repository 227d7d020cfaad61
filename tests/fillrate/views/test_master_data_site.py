import pytest

from common.models import Schedule
from tests import make

pytestmark = pytest.mark.django_db


def test_the_menu_has_sign_in_groups_beside_users_and_nothing_of_the_sign_in_library(web):
    admin = web("admin")
    menu = {
        app["app_label"]: [one["name"] for one in app["models"]] for app in admin.get("/admin/").context["app_list"]
    }
    assert menu["common"][-2:] == ["Users", "Sign-in groups"] and "Sign-in groups" not in menu["inventory"]
    for path in ("account/emailaddress", "socialaccount/socialapp"):
        assert admin.get(f"/admin/{path}/").status_code == 404


def test_amounts_and_times_are_written_as_on_the_pages(web):
    admin, buyer = web("admin"), make.user("buyer", limit=12500)
    Schedule.objects.create(name="After lunch", kind="plan", frequency="daily", at="14:30")
    assert ">12,500<" in admin.get("/admin/common/user/").text
    assert 'value="12500"' in admin.get(f"/admin/common/user/{buyer.pk}/change/").text
    assert "p.m." not in (text := admin.get("/admin/common/schedule/").text) and "14:30" in text
