"""A sheet's record, as its preview shows it."""

from datetime import date
from decimal import Decimal
from typing import Any

from common.documents.charts import Chart, Series
from common.documents.tables.answers import TOPICS, answer_in_words, topic_of
from common.documents.tables.base import TABLES
from common.methods.months import add_months

#: By kind, in the order shown: a note's badge and its tone.
NOTES = {
    "added": ("Added", "good"),
    "passed": ("Passed over", "warn"),
    "": ("Note", "warn"),
    "step": ("Step", "info"),
}
MOST_MONTHS = 60


def _chart(totals: dict[str, Any]) -> Chart | None:
    given, stored = totals["months"], totals["stored_months"]
    if not given:
        return None
    first, last = (date.fromisoformat(f"{end([*given, *stored])}-01") for end in (min, max))
    months = [add_months(first, at) for at in range((last.year - first.year) * 12 + last.month - first.month + 1)]
    if len(months) > MOST_MONTHS:
        # A stray date would leave room for nothing else.
        months = [month for month in months if f"{month:%Y-%m}" in given or f"{month:%Y-%m}" in stored]
    series = [Series("This file", [given.get(f"{month:%Y-%m}") for month in months], "bar")]
    if stored:
        series.append(Series("Stored for these items", [stored.get(f"{m:%Y-%m}") for m in months], "bar", "muted"))
    labels = [f"{month:%b %Y}" for month in months]
    return Chart("Demand by month, in this file and as stored", labels, series, "Demand by month", height=190)


def shown(sheet: dict[str, Any]) -> dict[str, Any]:
    """Records from before a release lack the later keys."""
    kind, warnings = TABLES.get(sheet["table"]), sheet.get("warnings", [])
    answers = {key: answer for key, answer in sheet.get("answers", {}).items() if answer != "first"}
    more: dict[str, Any] = {
        "fields": [*kind.columns, *kind.also_reads] if kind else [],
        "notes": [
            note | {"badge": badge, "tone": tone}
            for name, (badge, tone) in NOTES.items()
            for note in warnings
            if note.get("kind", "") == name
        ],
        "remedies": sorted(sheet.get("remedies", []), key=lambda remedy: remedy["topic"] != "unknown"),
        "unread": [note for note in warnings if note.get("kind") == "column"],
        "answers": [(key, answer_in_words(key, answer)) for key, answer in answers.items()],
        "lasting": any(TOPICS[topic_of(key)].lasting for key in answers),
    }
    if totals := sheet.get("totals"):
        days = {end: totals[end] and date.fromisoformat(totals[end]) for end in ("first", "last")}
        more["totals"] = totals | days | {"quantity": totals["quantity"] and Decimal(totals["quantity"])}
        more["chart"] = _chart(totals)
    return sheet | more
