from common.services.bulk import delete_all, insert_objects, insert_rows
from manufacturing.models import ActionMessage, LateOrder, MrpRecord
from manufacturing.planning.mrp import MESSAGE_FIELDS, RECORD_FIELDS, MrpResult


def mrp_publish(result: MrpResult) -> None:
    delete_all(MrpRecord)
    insert_rows(MrpRecord, RECORD_FIELDS, result.records)
    delete_all(ActionMessage)
    insert_rows(ActionMessage, MESSAGE_FIELDS, result.messages)


def late_orders_publish(late: list[LateOrder]) -> None:
    delete_all(LateOrder)
    insert_objects(late)
