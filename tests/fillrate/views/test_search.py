import pytest

from inventory.models import Item
from tests import make

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("name", "typed", "found"),
    [
        ("Ölfilter", "ölfilter", True),
        ("Ölfilter", "OLFILT", True),
        ("Olfilter", "ölfilter", True),
        ("O\u0308lfilter", "ölfilter", True),
        ("Straßenfuß", "STRASSENFUSS", True),
        ("Strasse", "straße", True),
        ("Łożysko", "lozysko", True),
        ("ПОДШИПНИК", "подшипник", True),
        ("Βαλβίδα", "ΒΑΛΒΙΔΑ", True),
        ("한국볼트", "볼트", True),
        ("Écrou (1/2\\) 5%", "(1/2\\) 5%", True),
        ("Écrou", "e.rou", False),
        ("Écrou", "e_rou", False),
        ("Ölfilter", "alfilter", False),
    ],
)
def test_search_ignores_case_and_accents_and_nothing_else(name, typed, found):
    make.item(name=name)
    assert Item.objects.filter(name__icontains=typed).exists() == found


@pytest.mark.parametrize("url", ["/search/?find=", "/items/?q=", "/admin/inventory/item/?q="])
def test_every_search_box_does(web, url):
    make.item("K-17", name="Ölfilter")
    make.item_location("K-17")
    assert "K-17" in web("admin").get(f"{url}ölfilter").text
