"""Every page that tests/access.txt lists, and every master-data screen, with one record of each kind."""

from collections.abc import Iterator
from itertools import product
from typing import Any

#: Downloads of whole tables are no pages, and the others sign a person in.
PASSED_OVER = ("/api/", "/tables/<", "/login/", "/admin/login/", "/password/", "/setup/", "/healthz")


def start_orders() -> None:
    """A company that was only planned has no orders to look at."""
    from common.models import User
    from replenishment.models import Proposal
    from replenishment.services.approval import proposals_approve

    lines = Proposal.objects.filter(kind="buy", status="open", unit_cost__gt=0).exclude(vendor=None)
    manager, _ = User.objects.get_or_create(username="approver", role="manager")
    proposals_approve(user=manager, versions=dict(lines.values_list("pk", "version")[:500]))


def _examples(kind: str, path: str) -> list[Any]:
    from fillrate.selectors.data_health import BY_NAME
    from studies.planning.frame import studies
    from tests.fillrate.demo_records import records

    if kind in ("fault", "kind", "sheet"):
        return {"fault": list(BY_NAME), "kind": list(studies()), "sheet": []}[kind]
    rows = records(kind)
    if kind == "item_location":
        rows = rows.filter(item__source="make" if path.startswith("/mps/") else "buy")
    if kind == "proposal":
        rows = rows.filter(status="open", kind="buy")
    return list(rows.values_list("pk", flat=True)[:1])


def _screens() -> Iterator[str]:
    from django.contrib import admin
    from django.urls import reverse

    admin.autodiscover()
    for model in admin.site._registry:
        name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        yield reverse(f"{name}_changelist")
        for pk in model._default_manager.order_by("pk").values_list("pk", flat=True)[:1]:
            yield reverse(f"{name}_change", args=[pk])


def every_page() -> tuple[list[tuple[str, str]], list[str]]:
    """Each page as a role and an address; and the paths for which the company has no record."""
    from tests.access import ROLES, RULES

    pages, lacking = [(role, "/") for role in ROLES], []
    for rule in RULES:
        if rule.method == "GET" and rule.path != "/" and not rule.path.startswith(PASSED_OVER):
            found = list(product(*(_examples(kind, rule.path) for kind in rule.kinds)))
            role = "admin" if rule.group == "admins" else "manager"
            pages += [(role, rule.url(dict(zip(rule.kinds, values, strict=True)))) for values in found]
            lacking += [rule.path] * (not found)
    return pages + [("admin", address) for address in _screens()], lacking
