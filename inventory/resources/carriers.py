from common.tables.base import register
from common.tables.columns import Code, Column, YesNo
from common.tables.records import RecordTable
from inventory.models import Carrier


@register
class Carriers(RecordTable):
    name, model, key = "carriers", Carrier, ["code"]
    description = "The companies that carry your shipments."
    columns = [Column("code", Code(), required=True, aliases=["carrier"]), Column("name"), Column("active", YesNo())]
