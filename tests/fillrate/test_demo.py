from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.web.shell import shell
from fillrate.demo import demo_prepare
from inventory.models import Item, Location


def test_the_demo_company_is_planned_and_every_menu_page_shows_it(web):
    demo_prepare(today=timezone.localdate())

    assert Location.objects.count() == 4
    assert Item.objects.count() > 200
    assert not any(user.has_usable_password() for user in User.objects.all())
    client = web("admin")
    for url in ["/", "/search/?find=val", *(reverse(link.url_name) for link in shell.links)]:
        assert client.get(url, follow=True).status_code == 200, url
