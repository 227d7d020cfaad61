"""From the lines of a sales or movements export to demand: which lines count, with what sign and in what unit."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from common.documents.tables.base import Table
from common.documents.tables.columns import NO, Column, Raw, Unknown, as_text
from common.documents.tables.describing import ITEM_NAME, ITEM_PRICE, amounts, commonest
from common.documents.tables.frame import SHOWN, Cells, Coded, CodedFrame, Question
from common.documents.tables.names import name_key
from common.methods.amounts import exact, to_decimal
from common.methods.arrays import Bools
from common.methods.number_text import CURRENCY
from common.methods.wording import counted, dated
from inventory.methods.charges import is_charge
from inventory.models import Demand, Item

CANCELLED = Column(
    "cancelled",
    Raw(),
    aliases=[
        "cancelled at",
        "canceled at",
        "canceled",
        "cancelled on",
        "voided",
        "is cancelled",
        "is canceled",
        "void",
    ],
)
STATE = Column("order_status", Raw(), aliases=["item status", "financial status", "status"])
STATES = {
    "cancelled orders": "(wc-)?(cancell?ed|void(ed)?|failed|deleted|trash(ed)?|declined|rejected|expired|storniert)",
    "drafts and quotations, which are not orders yet": "((wc-)?checkout-|auto-)?draft|quotation( sent)?|quote|estimate",
}
REFUNDED = re.compile("(wc-)?(fully[ _])?(refunded|returned)")
NEGATIVE = re.compile(r"[-(−].*\d|\d-")
MONEY = re.compile(r"(net|gross|total)?(sales|revenue|turnover|amount|value)(amount|value)?")
#: So many returns and no more can be a day's trade.
FEW_RETURNS = 9
#: Sales so many days before all the others are a date that was never filled in.
LONG_BEFORE = 15 * 365


def _where(column: Coded, test: Any) -> Bools:
    return column.spread([bool(test(as_text(value).casefold())) for value in column.values], bool)


def pass_over_cancelled(cells: Cells) -> None:
    if marks := cells.columns.get(CANCELLED.name):
        cells.pass_over("cancelled orders", _where(marks, lambda text: text not in {"", "null", "-", *NO}))
    for reason, words in STATES.items():
        if states := cells.columns.get(STATE.name):
            cells.pass_over(reason, _where(states, re.compile(words).fullmatch))
    states = cells.columns.get(STATE.name)
    # A sheet that has the refunds as negative rows nets them itself.
    if states and (rows := _where(states, REFUNDED.fullmatch)).any():
        cells.pass_over(
            "orders that were refunded in full", rows & (not has_negatives(cells.columns["quantity"].only(rows)))
        )


def is_negative(cell: Any) -> bool:
    return bool(NEGATIVE.search(str(cell)))


def has_negatives(column: Coded) -> bool:
    return any(map(is_negative, column.values))


def name_uncoded(table: Table, cells: Cells) -> None:
    """A shop gives codes to only some of what it sells."""
    skus, titles = cells.columns["sku"], cells.columns.get(ITEM_NAME.name)
    if titles is None or "" not in skus.values:
        return
    rows = ~_where(skus, bool) & _where(titles, bool)
    if rows.any() and table.answers.get("blanks") == "name":
        both = Coded([*skus.values, *titles.values], np.where(rows, titles.codes + len(skus.values), skus.codes))
        cells.columns["sku"] = both.only(np.ones(len(rows), bool))
        cells.outcome.step(
            cells.labels.get("sku", ""), f"is empty in {counted(int(rows.sum()), 'row')}, where the name stands for it"
        )
    elif rows.any():
        cells.outcome.offer("blanks", "name", "take an item's name where it has no code")


def pass_over_charges(table: Table, cells: Cells) -> None:
    """An item that is stored is goods, whatever it is called."""
    if table.answers.get("charges") == "keep":
        return
    skus, names, widget = cells.columns["sku"], commonest(cells, "sku", ITEM_NAME.name), table.readable["sku"].widget
    texts = [as_text(value) for value in skus.values]
    suspects = {code for code, text in enumerate(texts) if text and is_charge(names.get(code, text))}
    # The code may say what the name only qualifies, as in SHIP, UPS Ground.
    suspects |= {code for code, name in names.items() if is_charge(texts[code]) and is_charge(f"{texts[code]} {name}")}
    if ITEM_PRICE.name in cells.columns and any("-" in as_text(v) for v in cells.columns[ITEM_PRICE.name].values):
        prices = cells.columns[ITEM_PRICE.name].spread([p or 0 for p in amounts(table, cells, ITEM_PRICE.name)], float)
        suspects |= {code for code in np.setdiff1d(skus.codes[prices < 0], skus.codes[prices > 0]) if texts[code]}
    found = []
    if suspects:
        widget.prepare()
    for code in sorted(suspects):
        try:
            widget.clean(skus.values[code])
        except ValueError as error:
            found += [code] * isinstance(error, Unknown)
    rows, shown = np.isin(skus.codes, found), [f"{texts[code]} {names.get(code, '')}".strip()[:40] for code in found]
    if "" in texts and (titles := cells.columns.get(ITEM_NAME.name)):
        rows |= (skus.codes == texts.index("")) & _where(titles, is_charge)
    if rows.any():
        which = f" ({'; '.join(shown[:SHOWN])})" if shown else ""
        cells.pass_over(f"carriage, discounts and other charges{which}", rows)
        if found:
            cells.outcome.offer("charges", "keep", "take the charges as items too")


def ask_about_money(table: Table, cells: Cells) -> None:
    """A column called Sales may hold either."""
    label, outcome = cells.labels.get("quantity", ""), cells.outcome
    if table.answers.get("money") or not MONEY.fullmatch(name_key(label)) or not len(cells.numbers):
        return
    texts = [as_text(value) for value in cells.columns["quantity"].values]
    cents = [text for text in texts if re.search(r"[.,](?!00)\d\d$", text)]
    signs = [text for text in [*texts, label] if CURRENCY.search(text)]
    rivals = [one for one in outcome.warnings if one.kind == "column" and re.search("qty|quantit", one.column.lower())]
    if signs or 3 * len(cents) > len(texts) or rivals:
        value = next(text for text in [*signs, *cents, *texts] if text in texts)
        row = int(cells.numbers[np.argmax(cells.columns["quantity"].codes == texts.index(value))])
        options = {"value": "money, to be divided by each item's price", "quantity": "a quantity"}
        cause = (
            f"may be money (if {rivals[0].column!r} is the quantity, choose that column)"
            if rivals
            else "looks like money"
        )
        outcome.questions.append(Question(outcome.source, row, label, "money", value, options, "money", cause, "value"))


def money_to_units(frame: CodedFrame) -> None:
    prices = dict(Item.objects.filter(unit_price__gt=0).values_list("pk", "unit_price"))
    skus, values = frame.columns["sku"], frame.columns["quantity"]
    rows = list(zip(skus.spread(skus.values, object), values.spread(values.values, object), strict=True))
    for number, (item, _) in zip(frame.numbers.tolist(), rows, strict=True):
        if item not in prices:
            frame.outcome.error(number, "sku", "has no unit_price to turn money into units; import one, or quantities")
    frame.columns["quantity"] = Coded.of(to_decimal(value / prices.get(item, 1)) for item, value in rows)
    frame.outcome.step("quantity", "is money, and was divided by each item's price")


def settle_sign(frame: CodedFrame, answer: str, *, saved: bool) -> None:
    """A stock ledger writes what was issued as a negative.

    An answer given for a whole import settles only the files that are mostly negative. One that was `saved` for these
    headers also holds on a day of a few returns.
    """
    column, outcome = frame.columns["quantity"], frame.outcome
    signs = column.spread([((value or 0) > 0) - ((value or 0) < 0) for value in column.values], np.int8)
    negative, positive = int((signs < 0).sum()), int((signs > 0).sum())
    if answer == "issues" or (answer == "sales" and positive <= max(negative, FEW_RETURNS * saved)):
        if answer == "issues":
            frame.pass_over("receipts, beside issues that are negative", signs > 0)
        column = frame.columns["quantity"]
        column.values = [value and -value for value in column.values]
        outcome.step("quantity", "has sales as negatives, so every sign was turned")
        return
    if answer == "sales":
        outcome.doubt(None, "quantity", "is mostly positive, unlike what was said of it, and was taken as it stands")
    if not answer and positive >= negative > max(positive / 3, FEW_RETURNS):
        outcome.doubt(None, "quantity", f"is negative in {negative:,} rows, and those were taken as returns")
        outcome.offer("negatives", "issues", "take the negative rows as the demand, and leave out the others")
    if answer or negative <= positive:
        return
    sold = Demand.objects.filter(item_location__item__in=frame.columns["sku"].values[:500], quantity__gt=0)
    if negative <= FEW_RETURNS and (positive or sold.exists()):
        outcome.doubt(None, "quantity", "is mostly negative, and that was taken as returns")
        outcome.offer("negatives", "sales", "take the negative quantities as sales")
        return
    at = int(np.argmax(signs < 0))
    value = column.values[column.codes[at]] or Decimal(0)
    options = {"sales": f"a sale of {exact(-value)}" + ", and positive rows returns" * bool(positive)}
    options |= {"issues": f"an issue of {exact(-value)}, and positive rows receipts to leave out"} if positive else {}
    cause = f"is negative, like {negative:,} of {counted(len(signs), 'row')}"
    # Returns are a small part of sales, but receipts are about as much as issues.
    each = column.spread([value or 0 for value in column.values], float)
    likely = "issues" if each[each > 0].sum() > -each[each < 0].sum() / 3 else "sales"
    options["returns"], row = "a return", int(frame.numbers[at])
    outcome.questions.append(
        Question(outcome.source, row, "quantity", "negatives", exact(value), options, "negatives", cause, likely)
    )


def settle_strays(frame: CodedFrame, answer: str, today: date) -> None:
    """History in the future is a forecast, open orders or a misread date."""
    dates = frame.columns["date"]
    days = dates.spread([(value[0] if value else today).toordinal() for value in dates.values], np.int32)
    if answer == "keep" or not len(days):
        return
    # A day's grace, for a shop in another time zone.
    ahead = days > today.toordinal() + 1
    past = np.array(sorted({value[0].toordinal() for value in dates.values if value and value[0] <= today}))
    gaps = np.flatnonzero(np.diff(past) > LONG_BEFORE)
    before = days <= past[gaps[-1]] if len(gaps) else np.zeros(len(days), bool)
    if answer == "skip":
        frame.pass_over("dated in the future, or decades before the rest", ahead | before)
        return
    for rows, when in ((ahead, "in the future"), (before, "decades before the rest")):
        if rows.any():
            at, count = int(np.argmax(rows)), len(np.unique(frame.numbers[rows]))
            first = dated(date.fromordinal(days[at]))
            frame.outcome.doubt(
                int(frame.numbers[at]),
                "date",
                f"{first} lies {when}" + f", as in {counted(count - 1, 'more row')}" * (count > 1),
            )
            frame.outcome.offer("strays", "skip", "leave out the rows with such dates")
