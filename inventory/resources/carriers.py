from common.documents.tables.base import register
from common.documents.tables.columns import Code, Column, YesNo
from common.resources.records import RecordTable
from inventory.models import Carrier


@register
class Carriers(RecordTable):
    name, model, key = "carriers", Carrier, ["code"]
    description = "The companies that carry your shipments."
    columns = [Column("code", Code(), required=True, aliases=["carrier"]), Column("name"), Column("active", YesNo())]
