from common.services.bulk import delete_all, insert_rows
from manufacturing.models import ActionMessage, MrpRecord
from manufacturing.planning.mrp import MrpResult, _messages, _records


def mrp_publish(result: MrpResult) -> None:
    delete_all(MrpRecord)
    fields = ["as_of", "days", "item_location", "kind", "orders", "demands", "safety_stock", "supply"]
    insert_rows(MrpRecord, fields, _records(result))
    delete_all(ActionMessage)
    fields = ["item_location", "kind", "quantity", "act_on", "due_on", "needed_on", "work_order_id", "order_line_id"]
    insert_rows(ActionMessage, fields, _messages(result))
