"""All that needs the whole demo company, which is built once: its pages, location limits and query counts."""

import re
from collections import Counter
from datetime import timedelta

import pytest
from django.urls import resolve
from django.utils import timezone

from common.models import User
from common.tables.base import TABLES
from common.web.lists import ListPage
from fillrate.demo import demo_prepare
from fillrate.health import BY_NAME
from inventory.models import Item, ItemLocation, Location
from studies.frame import studies
from tests import make
from tests.access import GROUPS, RULES
from tests.fillrate.demo_records import LOCATED, SHARED, erase, hidden_from, records, seen_from, top_up
from tests.visitor import Visitor, undone, words_of

pytestmark = pytest.mark.django_db
FOR_MANAGERS = [rule for rule in RULES if "manager" in GROUPS.get(rule.group, [])]


@pytest.fixture(scope="module", autouse=True)
def demo(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        demo_prepare(today=timezone.localdate())
        top_up()
        yield


def place(code):
    return Location.objects.get(code=code)


def limited_to(code):
    return Visitor(make.user("manager", "limited", locations=[place(code)]))


def ids(rows_of, kinds):
    """A record of each kind. A line's row comes with its own line, and the item-location is one that sells."""
    found = {}
    for kind in kinds:
        rows = rows_of(kind)
        record = (rows.filter(demand__isnull=False) if kind == "item_location" else rows).first()
        if record is None:
            return None
        found |= {kind: record.pk} | ({"line": record.line_id} if kind in ("element", "model", "option", "job") else {})
    return found


def readings(rules, rows_of):
    """The URLs of the rules that read: for each table and kind of fault, and with what they must be asked."""
    where = ItemLocation.objects.get(pk=ids(rows_of, ["item_location"])["item_location"])
    item = f"sku={where.item.sku}&location={where.location.code}"
    asked = {
        "/search/": ["find=1", "find=e", "find=SH-1", "find=RET-1"],
        "/labels/": [f"codes={where.item.sku}&symbol=qr&copies=1"],
        "/items/<item_location>/move/": ["needed=100000"],
        "/assembly/balances/<balance>/moves/": ["element=10"],
        "/api/v1/assembly-balances/<balance>/moves/": ["element=10"],
        "/api/v1/moves/sources/": [f"{item}&quantity=100000"],
        "/api/v1/baskets/show/": [f"vendor={records('vendor').first().code}&location={where.location.code}"],
        "/api/v1/family-plans/show/": ["family=Pumps"],
        "/api/v1/studies/<kind>/inputs/": [item],
    }
    filled = [kind for kind, study in studies().items() if study.fill]
    for rule in rules:
        # The schema and these have no records, and the last two repeat what the page and the API route give.
        if rule.method != "GET" or re.search(
            r"schema|password|template|/book/|/api/v1/tables/<|^/studies/<", rule.path
        ):
            continue
        named = {"table": sorted(TABLES), "fault": BY_NAME, "kind": filled}
        varied = next(([{kind: name} for name in named[kind]] for kind in rule.kinds if kind in named), [{}])
        if (found := ids(rows_of, [kind for kind in rule.kinds if kind in LOCATED | SHARED])) is not None:
            for one in varied:
                url = rule.url({"format": "csv", "sheet": 0} | found | one)
                yield from (f"{url}?{query}" for query in asked.get(rule.path, [""]))


def is_list_page(url):
    return issubclass(getattr(resolve(url.partition("?")[0]).func, "view_class", object), ListPage)


def test_the_demo_company_is_planned_and_no_one_has_a_password():
    assert Location.objects.count() == 4
    assert Item.objects.count() > 200
    assert records("proposal").exists()
    assert not any(user.has_usable_password() for user in User.objects.all())


def repeats(response):
    """How often the commonest statement ran."""
    shapes = Counter(re.sub(r"\(%s(, %s)*\)|\d+", "", sql) for sql in response.queries)
    return max(shapes.values(), default=0)


def test_every_page_and_route_shows_the_demo_without_a_query_for_each_row():
    admin, faults = Visitor(make.user("admin")), {}
    for url in readings([rule for rule in RULES if rule.group in GROUPS], records):
        whole = admin.get(url)
        if whole.status_code not in (200, 302):
            faults[url] = whole.status_code
        elif is_list_page(url) or whole.body.startswith(b'{"count":'):
            single = admin.get(f"{url}&per_page=1&page_size=1")
            if repeats(whole) > repeats(single):
                faults[url] = f"{len(whole.queries)} queries, and {len(single.queries)} for one row"
        elif repeats(whole) > 3:
            faults[url] = f"a statement ran {repeats(whole)} times"
    assert faults == {}


@pytest.mark.parametrize("code", ["WEST", "PLANT", "SOUTH", "CENTRAL"])
def test_nothing_that_a_limited_person_sees_changes_when_other_locations_records_are_erased(code, monkeypatch):
    """What does not depend on a record cannot show it, not even in a total."""
    # A vendor's punctuality is its own, from all its deliveries.
    monkeypatch.setattr("inventory.punctuality.LOOK_BACK", timedelta(0))
    visitor, here = limited_to(code), place(code)
    rules = [rule for rule in FOR_MANAGERS if not rule.whole_company]
    urls = list(readings(rules, lambda kind: seen_from(kind, here) if kind in LOCATED else records(kind)))
    urls += [f"{url}&export=csv" for url in urls if is_list_page(url) or url in ("/proposals/?", "/dispatch/?")]

    def look():
        answers = {url: visitor.get(url) for url in urls}
        assert [url for url, answer in answers.items() if answer.status_code >= 500] == []
        # Tokens and keys are made anew for each page.
        return {url: re.sub(r"\b\w{32,}\b", "", words_of(answer)) for url, answer in answers.items()}

    before = look()
    hidden = {kind: list(hidden_from(kind, here).values_list("pk", flat=True)) for kind in LOCATED}
    spare = {records(kind).model: list(seen_from(kind, here).values_list("pk", flat=True)) for kind in LOCATED}
    # A transfer that this location sends has its lines at the receiver.
    spare[ItemLocation] += seen_from("order_line", here).values_list("item_location", flat=True)
    for kind, pks in hidden.items():
        erase(records(kind).filter(pk__in=pks), spare)
    after = look()
    import difflib

    for url in urls:
        if before[url] != after[url]:
            print(
                "DIFF",
                url,
                *[
                    l.strip()[:230]
                    for l in difflib.unified_diff(
                        *(re.split(r"\n|\},|\],", x[url])[:3000] for x in (before, after)), n=0
                    )
                ][3:7],
                sep="\n    ",
            )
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
