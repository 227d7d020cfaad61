from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from common.services.bulk import delete_where, insert_rows
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.scope import Scope
from replenishment.methods.policy import Policies
from replenishment.methods.sharing import Terms
from replenishment.models import Policy
from replenishment.selectors.policies import FIGURES, TERMS

POLICY_FIELDS = ["as_of", "item_location", *FIGURES, *TERMS]


def policy_rows(catalogue: Catalogue, policies: Policies, as_of: date) -> Iterator[tuple[Any, ...]]:
    good = np.isfinite(policies.order_level)
    columns = [np.round(getattr(policies, name)[good], 6).tolist() for name in FIGURES]
    terms = Terms.alone(len(good)) if policies.terms is None else policies.terms
    columns += [getattr(terms, name)[good].tolist() for name in TERMS]
    return zip([as_of.isoformat()] * int(good.sum()), catalogue.ids[good].tolist(), *columns, strict=True)


def policies_publish(catalogue: Catalogue, policies: Policies, as_of: date, scope: Scope) -> None:
    delete_where(Policy, scope.filter)
    insert_rows(Policy, POLICY_FIELDS, policy_rows(catalogue, policies, as_of))
