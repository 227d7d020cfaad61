from common.methods.batches import batches
from common.services.bulk import insert_objects, update_objects
from replenishment.models import Proposal
from replenishment.planning.pricing import PRICED
from replenishment.planning.proposals import TERMS, Renewal

NOTES = ["suggested_quantity", "due_on", "runs_out_on", "between_reviews", "working"]


def proposals_publish(renewal: Renewal) -> None:
    """Call it after `lock_stock`, and only if no one has decided anything since `renewal` was worked out."""
    for batch in batches(renewal.gone):
        Proposal.objects.filter(pk__in=batch).delete()
    update_objects(renewal.kept, [*TERMS, *PRICED, *NOTES, "version"])
    insert_objects(renewal.new)
    update_objects(renewal.pinned, [*TERMS, *PRICED, "runs_out_on", "unneeded", "version"])
