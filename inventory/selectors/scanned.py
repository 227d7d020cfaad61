"""A list of scans as quantities of items and lots."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from common.methods.amounts import plain
from common.methods.batches import batches
from common.methods.errors import Refused
from common.methods.wording import counted
from inventory.methods.picking import LotPart
from inventory.methods.scans import Scan, read_line
from inventory.models import Hold, Item, LedgerEntry, Order, Tag
from inventory.selectors.named import item_scanned

MOST_SCANS = 20_000
HEADING = re.compile(r"(.*[\s,;\"])?(epc|tag ?id)([\s,;\"].*)?", re.IGNORECASE)


@dataclass
class Tally:
    found: dict[Item, list[LotPart]] = field(default_factory=dict)
    #: What was passed over, in words.
    notes: list[str] = field(default_factory=list)


def scan_read(line: str) -> list[Scan]:
    try:
        return read_line(line)
    except ValueError as error:
        raise Refused(f"{line.strip()[:80]!r} {error}.") from None


def quantity_of(scan: Scan, item: Item) -> Decimal | None:
    """What the code itself says: its measure where the item is counted in that unit, else its count."""
    if scan.measure and scan.measure[1] == item.unit.lower():
        return scan.measure[0]
    return Decimal(1) if scan.count is None and scan.serial else scan.count


def scan_meaning(code: str) -> dict[str, Any]:
    scans = scan_read(code)
    if not scans or not scans[0].code:
        raise Refused("That names no item.")
    scan, item = scans[0], item_scanned(scans[0].code)
    quantity = quantity_of(scan, item)
    found = {"sku": item.sku, "lot": scan.lot, "expires_on": scan.expires_on, "serial": scan.identity}
    return found | {"quantity": None if quantity is None else plain(quantity)}


def _known_tags(scans: Iterable[Scan]) -> dict[str, list[Tag]]:
    known = defaultdict(list)
    for batch in batches({scan.identity for scan in scans} - {""}):
        for tag in (
            Tag.objects.filter(serial__in=batch).select_related("entry__lot", "entry__order_line").order_by("pk")
        ):
            known[tag.serial].append(tag)
    return known


def _received_before(known: Mapping[str, list[Tag]], order: Order) -> set[str]:
    """A unit is bought once, unless it went back to its vendor; it may be transferred many times."""
    if order.kind == Order.Kind.TRANSFER:
        on_order = set(order.lines.values_list("pk", flat=True))
        return {serial for serial, tags in known.items() if any(tag.entry.order_line_id in on_order for tag in tags)}
    returned = set(Hold.objects.filter(status=Hold.Status.RETURNED).values_list("receipt_id", flat=True))
    return {
        serial
        for serial, tags in known.items()
        if any(tag.entry.kind == LedgerEntry.Kind.RECEIPT and tag.entry_id not in returned for tag in tags)
    }


def tally(
    lines: Iterable[str],
    expected: Collection[int],
    where: str,
    *,
    order: Order | None = None,
    packs: Mapping[int, Decimal] | None = None,
) -> Tally:
    """Each tag or serial number counts once. A plain code counts one unit, or one of the item's `packs`.

    A reader picks up whatever is near, so tags of other items than those `expected` are passed over. A bar code was
    aimed at, so one that is not expected `where` it was scanned is refused.
    """
    lines = [line for line in lines if line.strip()]
    if len(lines) > MOST_SCANS:
        raise Refused(f"Send at most {MOST_SCANS:,} scans at a time.")
    scans = [
        scan for at, line in enumerate(lines) for scan in scan_read(line) if at or not HEADING.fullmatch(scan.code)
    ]
    known, items = _known_tags(scans), _items(scans)
    before = _received_before(known, order) if order else set()
    seen: set[str] = set()
    left_out: dict[str, int] = defaultdict(int)
    sums: dict[tuple[Item, str, date | None], tuple[Decimal, list[str]]] = {}
    for scan in scans:
        item = items.get(scan.code)
        if scan.identity in seen:
            left_out["repeated read"] += 1
        elif item is None or item.pk not in expected:
            if not scan.is_tag:
                raise Refused(f"{item} is not {where}." if item else f"No item has the code {scan.code[:80]!r}.")
            left_out["tag of other goods"] += 1
        elif scan.identity in before:
            left_out["tag received before"] += 1
        else:
            remembered = next((tag.entry.lot for tag in reversed(known.get(scan.identity, [])) if tag.entry.lot), None)
            key = item, scan.lot or (remembered.code if remembered else ""), scan.expires_on
            total, serials = sums.get(key, (Decimal(0), []))
            serials += [scan.identity] * bool(scan.serial)
            quantity = quantity_of(scan, item)
            sums[key] = total + ((packs or {}).get(item.pk, Decimal(1)) if quantity is None else quantity), serials
        if scan.serial:
            seen.add(scan.identity)
    result = Tally(notes=[f"Passed over {_so_many(n, what)}." for what, n in left_out.items()])
    for (item, lot, expires_on), (total, serials) in sums.items():
        result.found.setdefault(item, []).append(LotPart(total, lot, expires_on, serials=tuple(serials)))
    return result


def _so_many(count: int, what: str) -> str:
    noun, _, rest = what.partition(" ") if what.startswith("tag") else (what, "", "")
    return f"{counted(count, noun)} {rest}".strip()


def _items(scans: Iterable[Scan]) -> dict[str, Item]:
    items = {}
    for code in {scan.code for scan in scans} - {""}:
        with suppress(Refused):
            items[code] = item_scanned(code)
    return items
