from django.db import migrations

#: The steps of format 1's workings that quote the sending location's stock, or other locations' orders.
QUOTING = ("Excess at ", "Fair share", "Transfer", "Customer orders")


def mark_steps_that_tell_of_others(apps, schema_editor):
    proposals = apps.get_model("replenishment", "Proposal").objects
    shared = apps.get_model("inventory", "Location").objects.filter(supplied_by__isnull=False)
    branches = list(shared.values_list("supplied_by_id", "pk"))
    lines = proposals.filter(kind="transfer") | proposals.filter(
        origin="mrp", item_location__location__in=shared.values("supplied_by_id")
    )
    for pk, source, place, working in list(lines.values_list("pk", "source_id", "item_location__location_id", "working")):
        marked = []
        for label, figure, note in working:
            others = []
            if label == "Customer orders":
                others = [branch for supplier, branch in branches if supplier == place]
            elif source and label.startswith(QUOTING) and "whole packs" not in note and label != "Transfer out":
                others = [source]
            marked.append([label, figure, note, *[others] * bool(others)])
        if marked != working:
            proposals.filter(pk=pk).update(working=marked)


class Migration(migrations.Migration):
    dependencies = [("replenishment", "0002_schedules"), ("inventory", "0002_operations")]
    operations = [migrations.RunPython(mark_steps_that_tell_of_others, migrations.RunPython.noop)]
