"""The parts that an element fits, as its station sheet lists them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.db.models.functions import Lower

from assembly.selectors.design import Design
from common.methods.batches import batches
from inventory.models import Item

WRITTEN = re.compile(r"(?P<code>.+?)(?:\*(?P<quantity>\d{1,9}(?:\.\d{1,6})?))?(?:@(?P<model>[^@]+))?")


@dataclass(frozen=True)
class Part:
    code: str
    quantity: Decimal
    #: Blank for every model that has the element.
    model: str
    #: In an average shift; `None` if the units wanted are not known.
    per_shift: Fraction | None


def parts_of(design: Design, element: int) -> list[Part]:
    """A part need not be an item, and what follows an @ that names no model is part of its code."""
    models, option = design.needs[element]
    found = []
    for word in re.split(r"[\s,;]+", design.elements[element].parts):
        if not (match := WRITTEN.fullmatch(word)):
            continue
        code, quantity, model = match["code"], Decimal(match["quantity"] or 1), match["model"] or ""
        if model and model.casefold() not in design.model_shares:
            code, quantity, model = word, Decimal(1), ""
        share = design.share_needing((models, option), (frozenset([model.casefold()] if model else []), ""))
        found.append(Part(code, quantity, model, Fraction(quantity) * share * design.units if design.units else None))
    return found


def item_names(codes: Iterable[str]) -> dict[str, str]:
    """The names of the parts that are items, by their codes in lower case."""
    items = Item.objects.annotate(key=Lower("sku"))
    wanted = sorted({code.lower() for code in codes})
    return {
        key: name for some in batches(wanted) for key, name in items.filter(key__in=some).values_list("key", "name")
    }
