from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db import transaction

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.models import User
from common.models.roles import MANAGERS, STAFF, require_role
from common.services.audit import audit
from inventory.services.item_locations import item_location_ensure
from replenishment.methods.needs import Step
from replenishment.models import Proposal
from replenishment.services.proposals import proposal_add
from studies.models import SavedStudy
from studies.planning.filling import study_named
from studies.planning.frame import Study
from studies.planning.inputs import Grid, as_typed


def study_save(*, user: User, study: Study, raw: Mapping[str, Any], name: str = "") -> SavedStudy:
    require_role(user, STAFF, "save studies")
    if len(name) > 200 or not name.isprintable():
        raise Refused("The name must be one line of at most 200 characters.")
    values = study.read(raw)
    result = study.run(values)
    # PostgreSQL does not keep the order of an object's keys, so tables are stored as text.
    inputs = {
        one.name: one.as_text(values[one.name]) if isinstance(one, Grid) else values[one.name] for one in study.inputs
    }
    with transaction.atomic():
        saved = SavedStudy.objects.create(
            kind=study.kind,
            name=name.strip() or study.title,
            inputs=inputs,
            result=result,
            advice=result["advice"],
            created_by=user,
        )
        audit(user, "study.save", saved, f"Saved the study {saved}")
    return saved


def study_copy(*, user: User, saved: SavedStudy) -> SavedStudy:
    return study_save(user=user, study=study_named(saved.kind), raw=saved.inputs, name=f"Copy of {saved}"[:200])


@transaction.atomic
def study_delete(*, user: User, saved: SavedStudy) -> None:
    require_role(user, STAFF if saved.created_by == user else MANAGERS, "delete this study")
    audit(user, "study.delete", saved, f"Deleted the study {saved}")
    saved.delete()


@transaction.atomic
def study_propose(*, user: User, saved: SavedStudy, sku: str, location: str) -> Proposal:
    """Put a saved study's quantity on the buyer's worklist."""
    study = study_named(saved.kind)
    if not study.proposes:
        raise Refused(f"{study.title} does not end in a quantity to buy.")
    quantity = Decimal(round(saved.result["quantity"]))
    inputs = [
        Step(one.label, as_typed(saved.inputs.get(one.name))) for one in study.inputs if not isinstance(one, Grid)
    ]
    working = [*inputs, Step(study.title, exact(quantity), f"From the saved study “{saved}”: {saved.advice}")]
    return proposal_add(
        user=user, item_location=item_location_ensure(sku, location), quantity=quantity, working=working
    )
