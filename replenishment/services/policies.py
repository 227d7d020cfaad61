from datetime import date

import numpy as np

from common.services.bulk import delete_where, insert_rows
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.scope import EVERYWHERE, Scope
from replenishment.methods.policy import Policies
from replenishment.methods.sharing import Terms
from replenishment.models import Policy
from replenishment.selectors.policies import FIGURES, TERMS


def policies_publish(catalogue: Catalogue, policies: Policies, as_of: date, scope: Scope = EVERYWHERE) -> None:
    good = np.isfinite(policies.order_level)
    columns = [np.round(getattr(policies, name)[good], 6).tolist() for name in FIGURES]
    terms = Terms.alone(len(good)) if policies.terms is None else policies.terms
    columns += [getattr(terms, name)[good].tolist() for name in TERMS]
    delete_where(Policy, scope.filter)
    rows = zip(catalogue.ids[good].tolist(), *columns, strict=True)
    insert_rows(Policy, ["as_of", "item_location", *FIGURES, *TERMS], ((as_of, *row) for row in rows))
