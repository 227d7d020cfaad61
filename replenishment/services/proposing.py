from django.db.models import Q

from common.methods.batches import batches
from common.services.bulk import insert_objects, update_objects
from inventory.selectors.scope import EVERYWHERE, Scope
from replenishment.models import Proposal
from replenishment.planning.pricing import PRICED
from replenishment.planning.proposals import TERMS, Renewal

NOTES = ["suggested_quantity", "due_on", "runs_out_on", "between_reviews", "working"]
#: What a plan writes to a line that it still wants, and to a person's own.
KEPT = [*TERMS, *PRICED, *NOTES, "version"]
PINNED = [*TERMS, *PRICED, "due_on", "runs_out_on", "unneeded", "version"]


def proposals_publish(renewal: Renewal, scope: Scope = EVERYWHERE) -> None:
    """Call it after `lock_stock`, and only if nothing in `scope` has been decided since `renewal` was worked out."""
    for batch in batches(renewal.gone):
        Proposal.objects.filter(scope.filter, pk__in=batch).delete()
    update_objects(scope.own(renewal.kept), KEPT)
    insert_objects(scope.own(renewal.new))
    update_objects(scope.own(renewal.pinned), PINNED)


def unwanted_remove(scope: Scope, wanted: Q) -> None:
    """Take away the lines that plans made, and no person has touched, unless they are `wanted`."""
    planned = Proposal.objects.filter(scope.filter, status="open", edited=False, origin__in=Proposal.PLANNED)
    planned.exclude(wanted).only("pk").delete()
