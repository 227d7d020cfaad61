"""What an inspector is told of holds, lots, gauges and capability."""

from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from common.methods.errors import Refused
from inventory.models import Stock
from inventory.services.holds import hold_close, hold_place
from quality.models import Alert, Characteristic, Subgroup
from quality.services.gauges import gauge_save
from tests import make
from tests.quality.build import add, characteristic, monitored

pytestmark = pytest.mark.django_db


def held(where, quantity, **more):
    return hold_place(user=None, item_location=where, quantity=Decimal(quantity), reason="Burrs", **more)


def test_pieces_are_held_and_scrapped_whole_and_the_hold_tells_of_its_parts(web):
    where = make.item_location(on_hand=10)
    with pytest.raises(Refused, match="whole pieces"):
        held(where, "2.5")
    hold = held(where, 6)
    with pytest.raises(Refused, match="whole pieces"):
        hold_close(user=None, hold=hold, scrap=True, quantity=Decimal("1.5"))
    assert Stock.objects.values_list("on_hand", "held").get() == (10, 6)
    part = hold_close(user=None, hold=hold, scrap=True, quantity=Decimal(2))
    assert f"Scrapped 2, as {part}. 4 stay held" in web("inspector").get(f"/quality/holds/{hold.pk}/").text


def test_a_fraction_that_is_in_stock_can_be_held_and_scrapped():
    hold = held(make.item_location(on_hand=Decimal("3.5")), "3.5")
    hold_close(user=None, hold=hold, scrap=True, quantity=Decimal("0.5"))
    assert Stock.objects.values_list("on_hand", "held").get() == (3, 3)


def test_a_failed_gauge_says_what_it_puts_in_doubt_and_what_names_no_gauge(web):
    page, today, bore = web("inspector"), timezone.localdate(), characteristic()
    gauge = gauge_save(user=None, code="DIAL")

    def fail():
        failed = {"on": today, "passed": "0"}
        page.post(f"/quality/gauges/{gauge.pk}/calibrate/", failed)
        return page.get(gauge.get_absolute_url()).text

    add(bore, 1, 2, 3)
    Characteristic.objects.update(gauge=gauge)
    shown = fail()
    assert "so none is in doubt" in shown and "No gauge is named on 1 subgroup" in shown
    Subgroup.objects.update(gauge=gauge)
    shown = fail()
    assert "listed below: 1 subgroup" in shown and "Readings in doubt" in shown and "No gauge is named" not in shown


def test_a_lot_that_is_only_a_note_is_found(web):
    hold = held(make.item_location(on_hand=10), 4, lot="L4109")
    add(monitored(), 1.18, 1.19, 1.19, lot="L4109")
    found = web("inspector").get("/search/?find=l4109").context["hits"]
    assert [hit.label for hit in found] == [str(hold), str(Alert.objects.get()), "BORE"]


def test_capability_says_that_it_counts_the_study_alone(web):
    bore, page = monitored(), web("inspector")
    add(bore, 1.18, 1.19, 1.21)
    assert "Study ppm" in page.get("/quality/").text
    url = reverse("quality:capability", args=[bore.pk])
    assert "12 subgroups, and none taken since" in page.get(url).text
    assert "none taken since" not in page.get(f"{url}?study=recent").text


def test_instability_is_told_once(web):
    bore = characteristic(lsl=0, usl=3)
    for at in range(30):
        add(bore, *(reading + at / 100 for reading in (1.14, 1.15, 1.16)))
    shown = web("inspector").get(reverse("quality:capability", args=[bore.pk]))
    assert (shown.context["report"].state, shown.text.count("do not predict")) == ("unstable", 1)


def test_a_share_defective_is_in_per_cent_throughout(web):
    cartons = characteristic(chart="p", subgroup_size=100, usl=0.03)
    for dented in 4, 6, 5, 5:
        add(cartons, dented, size=100)
    shown = web("inspector").get(reverse("quality:capability", args=[cartons.pk])).text
    assert "The rate of 5% is above the 3% that is allowed" in shown and "at most 3%" in shown
    assert "ppm" not in shown
