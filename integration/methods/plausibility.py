"""Whether a feed can be believed, judged by the feeds before it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import sqrt
from statistics import median

from common.methods.wording import counted, dated

ORDER_TABLES = ("purchase_orders", "transfer_orders", "work_orders")
#: The tables that a feed gives whole.
STATE_TABLES = ("stock", *ORDER_TABLES, "customer_orders")
#: Clocks and copies differ by a little.
SLACK = timedelta(minutes=10)
USUAL_OF = 5
#: Fewer items than this can all run out on one day.
SEVERAL = 10


@dataclass(frozen=True)
class Arrival:
    """One sheet of a feed."""

    table: str
    source: str
    rows: int
    digest: str
    written_at: datetime
    ends_in_mid_line: bool = False
    #: Of stock, the rows that are not zero.
    in_stock: int = 0
    #: Of sales, once they are stored: their latest date in ISO form, and whether any row was new or changed.
    until: str = ""
    brought_news: bool = True


Feed = Sequence[Arrival]


def far_too_few(table: str, rows: int, usual: float) -> bool:
    """Open orders come and go, so their count may fall by half or by three deviations of chance. Stock's is steady."""
    lost, beyond_chance = usual - rows, usual - rows > 3 * sqrt(usual)
    if table == "stock":
        return (usual > 0 and not rows) or (lost >= 3 and lost >= usual / 2) or (beyond_chance and lost > usual / 5)
    return beyond_chance and lost > usual / 2


def _doubts_about(one: Arrival, before: Sequence[Arrival], stored: int, awaited: int) -> Iterator[str]:
    if before and one.digest == before[0].digest:
        return
    if before and one.written_at < before[0].written_at - SLACK:
        written, last = (f"{dated(moment)}, {moment:%H:%M %Z}" for moment in (one.written_at, before[0].written_at))
        yield f"{one.source} is older than the last one: it was written on {written}, and that one on {last}."
    if before and one.ends_in_mid_line and not before[0].ends_in_mid_line:
        yield f"{one.source} ends in the middle of a line, as the last one did not: it seems to be cut short."
    if one.table in STATE_TABLES:
        sizes = [earlier.rows for earlier in before[:USUAL_OF]] or [stored]
        # A size that an admin accepted last time is no surprise today.
        fewest, most = min(median(sizes), sizes[0]), max(median(sizes), sizes[0])
        if far_too_few(one.table, one.rows, fewest) or (len(sizes) > 2 and one.rows > 3 * most + awaited + 50):
            has = f"has {counted(one.rows, 'row')}" if one.rows else "is empty but for its header"
            yield f"{one.source} {has}, far from its usual {median(sizes):,.0f}."
        elif before and before[0].in_stock >= SEVERAL and one.in_stock < before[0].in_stock / 4:
            yield f"{one.source} has stock in {counted(one.in_stock, 'row')}, not in {before[0].in_stock:,} or so."


def doubts(feed: Feed, earlier: Sequence[Feed], stored: Mapping[str, int], awaited: int) -> list[str]:
    """`earlier` are the good feeds, newest first. Without one, a table is held against its `stored` rows.

    `awaited` is how many lines of ours the ERP has yet to list.
    """
    found: list[str] = []
    for one in feed:
        before = [then for old in earlier for then in old if (then.table, then.source) == (one.table, one.source)]
        found += _doubts_about(one, before, stored.get(one.table, 0), awaited)
    digests = [{one.digest for one in some} for some in (feed, *earlier)]
    # Stock and orders can come round to what they were, but dated sales cannot.
    dated = any(one.table == "demand" and one.rows and one.digest not in digests[1] for one in feed if earlier)
    if dated and digests[0] in digests[2:] and any(one.table == "stock" for one in feed):
        found.append("Every file is just as it was in a sync before the last: this is an older set, sent again.")
    return found


def gone_back_in_time(feed: Feed, last: Feed) -> list[str]:
    """Other stock, beside sales that end earlier than the last and correct nothing: an old export with a new time."""
    stock, last_stock = ({one.digest for one in some if one.table == "stock"} for some in (feed, last))
    sales, until = [one for one in feed if one.until], max((one.until for one in last), default="")
    if stock - last_stock and sales and all(one.until < until and not one.brought_news for one in sales):
        return [f"These files are older than the last: their sales end on {sales[0].until}, and the last on {until}."]
    return []
