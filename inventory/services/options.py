from django.core.exceptions import ValidationError
from django.db import transaction

from common.methods.errors import Refused
from common.models import User
from common.models.roles import MANAGERS
from common.services.audit import audit
from inventory.models import TimelineOptions
from inventory.selectors.access import require_whole_company

FIELDS = ["consume_back_days", "consume_forward_days", "doubt_days", "expedite_days", "defer_days"]


@transaction.atomic
def timeline_options_save(*, user: User | None, **days: int) -> TimelineOptions:
    require_whole_company(user, MANAGERS, "change the rules about dates")
    options = TimelineOptions.current()
    vars(options).update(days)
    try:
        options.clean_fields()
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from error
    options.save()
    audit(user, "timeline.options", options, f"Set {', '.join(f'{name} to {n}' for name, n in days.items())}")
    return options
