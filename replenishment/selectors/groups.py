"""Groups of item-locations, by the names that pages and the API use."""

import numpy as np

from common.methods.arrays import Bools
from common.methods.errors import Refused
from inventory.selectors.catalogue import Catalogue


def group_rows(catalogue: Catalogue, group: str) -> Bools:
    """A group is empty for the company, `class A`, or `category Valves`."""
    scope, _, key = group.partition(" ")
    if scope not in ("", "class", "category"):
        raise Refused("A group is empty for the company, or like 'class A' or 'category Valves'.")
    return (
        np.ones(len(catalogue), bool)
        if not scope
        else (catalogue.abc_class if scope == "class" else catalogue.category) == key
    )


def group_names(catalogue: Catalogue) -> list[str]:
    named = {"class": catalogue.abc_class, "category": catalogue.category}
    return ["", *(f"{scope} {key}" for scope, keys in named.items() for key in sorted(set(keys) - {""}))]
