"""An item that the ERP has given another code keeps its history, settings and orders."""

from integration.models import Connection, Sync
from inventory.models import Item


def items_rename(sync: Sync, codes: dict[str, str]) -> list[str]:
    """Call it in the feed's transaction, before that is stored. Returns what to tell."""
    before, notes = sync.connection.item_codes, []
    changed = {before[key]: code for key, code in codes.items() if before.get(key, code) != code}
    for old, new in changed.items():
        if (item := Item.objects.filter(sku__iexact=old).first()) is None:
            continue
        if Item.objects.filter(sku__iexact=new).exclude(pk=item.pk).exists():
            notes.append(
                f"{old} is now {new} in the ERP, but that is another item's code here. Its history stays with {old}."
            )
        else:
            item.sku = new[: Item._meta.get_field("sku").max_length]
            item.save()
            notes.append(f"{old} is now {new}, as in the ERP.")
    if codes != before:
        Connection.objects.filter(pk=sync.connection_id).update(item_codes=codes)
    return notes
