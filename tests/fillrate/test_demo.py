"""All that needs the whole demo company, which is built once: its pages, location limits and query counts."""

import gc
import re
from collections import Counter
from datetime import timedelta

import pytest
from django.urls import resolve
from django.utils import timezone

from common.documents.tables.base import TABLES
from common.models import User
from common.views.lists import ListPage
from fillrate.demo import demo_prepare
from fillrate.selectors.data_health import BY_NAME
from inventory.models import Item, ItemLocation, Location
from manufacturing.models import ActionMessage, FamilyPlan
from quality.models import Gauge
from quality.selectors.gauges import in_doubt
from studies.planning.frame import studies
from tests import make
from tests.access import GROUPS, RULES
from tests.fillrate.demo_records import LOCATED, SHARED, erase, hidden_from, records, seen_from, top_up
from tests.fillrate.demo_requests import requests_that_name_a_location
from tests.visitor import Visitor, undone, words_of

pytestmark = pytest.mark.django_db
FEW = "per_page=6&page_size=6"
FOR_MANAGERS = [rule for rule in RULES if "manager" in GROUPS.get(rule.group, [])]


@pytest.fixture(scope="module", autouse=True)
def demo(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        demo_prepare(today=timezone.localdate())
        top_up()
        # Or each full collection walks all that the process has loaded.
        gc.freeze()
        yield
        gc.unfreeze()


def place(code):
    return Location.objects.get(code=code)


def limited_to(code):
    return Visitor(make.user("manager", "limited", locations=[place(code)]))


def ids(rows_of, kinds):
    """A record of each kind. A line's row comes with its own line, and the item-location sells, by MRP if any does."""
    found = {}
    for kind in kinds:
        rows = rows_of(kind)
        if kind == "item_location":
            sold = rows.filter(demand__isnull=False)
            record = sold.filter(mode="mrp").first() or sold.first()
        elif kind == "line":
            record = rows.filter(jobs__isnull=False).first()
        else:
            record = rows.first()
        if record is None:
            return None
        found |= {kind: record.pk} | ({"line": record.line_id} if kind in ("element", "model", "option", "job") else {})
    return found


def readings(rules, rows_of):
    """The URLs of the rules that read: for each table and kind of fault, and with what they must be asked."""
    where = ItemLocation.objects.get(pk=ids(rows_of, ["item_location"])["item_location"])
    item = f"sku={where.item.sku}&location={where.location.code}"
    element = f"element={records('balance').first().line.elements.first().code}"
    asked = {
        "/search/": ["find=0", "find=e", "find=SH-1", "find=RET-1"],
        "/items/<item_location>/move/": ["needed=100000"],
        "/assembly/balances/<balance>/moves/": [element],
        "/api/v1/assembly-balances/<balance>/moves/": [element],
        "/promise/": [f"{item}&quantity=500"],
        "/api/v1/promises/<item_location>/": ["quantity=500"],
        "/api/v1/moves/sources/": [f"{item}&quantity=100000"],
        "/api/v1/baskets/show/": [f"vendor={records('vendor').first().code}&location={where.location.code}"],
        "/api/v1/family-plans/show/": [f"family={FamilyPlan.objects.get().family}"],
        "/api/v1/studies/<kind>/inputs/": [item],
    }
    filled = [kind for kind, study in studies().items() if study.fill]
    for rule in rules:
        # The first five show no located records. The API's tables repeat the pages', and the studies' pages the API's.
        if rule.method != "GET" or re.search(
            r"schema|password|/account/.|template|/book/|bad-rows|/api/v1/tables/<|^/studies/<", rule.path
        ):
            continue
        named = {"table": sorted(TABLES), "fault": BY_NAME, "kind": filled}
        varied = next(([{kind: name} for name in named[kind]] for kind in rule.kinds if kind in named), [{}])
        if (found := ids(rows_of, [kind for kind in rule.kinds if kind in LOCATED | SHARED])) is not None:
            for one in varied:
                url = rule.url({"format": "csv", "sheet": 0} | found | one)
                yield from (f"{url}?{FEW}&{query}" for query in asked.get(rule.path, [""]))


def is_list_page(url):
    return issubclass(getattr(resolve(url.partition("?")[0]).func, "view_class", object), ListPage)


def test_the_demo_company_is_planned_and_no_one_has_a_password():
    assert Location.objects.count() == 4
    assert Item.objects.count() > 200
    assert records("proposal").exists()
    assert not any(user.has_usable_password() for user in User.objects.all())


def test_the_demos_impellers_are_needed_and_its_overdue_gauge_has_readings_in_doubt():
    assert not ActionMessage.objects.filter(kind="cancel", item_location__item__sku__startswith="IMP-").exists()
    assert in_doubt(Gauge.objects.get(code="DIAL-3"), None).count() == 45


#: These work out one record from several readings of the catalogue, or go by bill or trace level, or by chart.
REPEATS = {
    r"/model/|/compare/|/drafts/\d": 6,
    r"/items/\d+/\?|/bill/|/life_cycle/": 4,
    r"/mps/(\d+|grid)/\?|/promises?/": 4,
    r"/forecasts/\d+/|^/\?|/start/|/data-health/\?": 3,
    r"/proposals/(\d+|clean)/|/orders/\d+/|/cross-docks/|/basket/": 3,
    "/tables/(capability|attribute_capability|chart_points)": 13,
    r"/lots/\d+/|/trace/": 6,
}


def commonest(response):
    """The commonest statement, and how often it ran."""
    shapes = Counter(re.sub(r"\(%s(, %s)*\)|\d+", "", sql) for sql in response.queries)
    return max(shapes.items(), key=lambda shape: shape[1], default=("", 0))


def repeats(response):
    return commonest(response)[1]


def test_every_page_and_route_shows_the_demo_without_a_query_for_each_row():
    admin, faults = Visitor(make.user("admin")), {}
    for url in readings([rule for rule in RULES if rule.group in GROUPS], records):
        whole = admin.get(url)
        # A study may say that this item lacks what it needs.
        if whole.status_code not in (200, 302, *[400] * ("/inputs/" in url)):
            faults[url] = whole.status_code
        elif b"[invalid name]" in whole.body:
            faults[url] = "a filter has no label"
        elif is_list_page(url) or whole.body.startswith(b'{"count":'):
            single = admin.get(url.replace(FEW, "per_page=1&page_size=1"))
            if repeats(whole) > repeats(single):
                faults[url] = f"{len(whole.queries)} queries, and {len(single.queries)} for one row"
        elif repeats(whole) > next((most for path, most in REPEATS.items() if re.search(path, url)), 2):
            faults[url] = f"{repeats(whole)} times: {commonest(whole)[0][-150:]}"
    assert faults == {}


def steady(text):
    """Without the tokens that each page makes anew, and the last digits of sums, which depend on their order."""
    text = re.sub(r"\b\w{32,}\b", "", text)
    return re.sub(r"\d+\.\d+", lambda figure: f"{float(figure[0]):.7g}", text)


@pytest.mark.long
def test_nothing_that_a_limited_person_sees_changes_when_other_locations_records_are_erased(monkeypatch, code="WEST"):
    """What does not depend on a record cannot show it, not even in a total."""
    # A vendor's punctuality is its own, from all its deliveries.
    monkeypatch.setattr("inventory.selectors.punctuality.LOOK_BACK", timedelta(-1))
    visitor, here = limited_to(code), place(code)
    rules = [rule for rule in FOR_MANAGERS if not rule.whole_company]
    urls = list(readings(rules, lambda kind: seen_from(kind, here) if kind in LOCATED else records(kind)))
    # One of the models that these try is the item's share of its demand at all locations.
    urls = [url for url in urls if not re.search(r"/forecasts/\d+/(model|compare)/", url)]
    urls += [
        f"{url}&export=csv" for url in urls if is_list_page(url) or url.startswith(("/proposals/?", "/dispatch/?"))
    ]

    def look():
        answers = {url: visitor.get(url) for url in urls}
        assert [url for url, answer in answers.items() if answer.status_code >= 500] == []
        return {url: steady(words_of(answer)) for url, answer in answers.items()}

    before = look()
    hidden = {kind: list(hidden_from(kind, here).values_list("pk", flat=True)) for kind in LOCATED}
    spare = {records(kind).model: list(seen_from(kind, here).values_list("pk", flat=True)) for kind in LOCATED}
    # A transfer that this location sends has its lines at the receiver.
    spare[ItemLocation] += seen_from("order_line", here).values_list("item_location", flat=True)
    for kind, pks in hidden.items():
        erase(records(kind).filter(pk__in=pks), spare)
    after = look()
    assert [url for url in urls if before[url] != after[url]] == []


def test_another_locations_record_cannot_be_opened_or_acted_on():
    here = make.location("NEW")
    visitor, answers = limited_to("NEW"), {}
    for rule in FOR_MANAGERS:
        if rule.kinds and set(rule.kinds) <= LOCATED.keys():
            url = rule.url(ids(lambda kind: hidden_from(kind, here), rule.kinds))
            answers[str(rule)] = visitor.send(rule.method, url).status_code
    assert len(answers) > 200
    assert {rule: status for rule, status in answers.items() if status not in (403, 404)} == {}


def decisions():
    return sum(records(kind).count() for kind in ("audit", "count", "subgroup"))


def test_an_action_that_names_another_location_saves_nothing():
    visitors, faults = {True: Visitor(make.user("manager")), False: limited_to("WEST")}, {}
    for url, body in requests_that_name_a_location():
        for saves, visitor in visitors.items():
            with undone():
                before = decisions()
                answer = visitor.send("POST", url, body)
                saved = decisions() > before
            if saved != saves or answer.status_code == 500:
                faults[url, saves] = answer.status_code
    assert faults == {}
