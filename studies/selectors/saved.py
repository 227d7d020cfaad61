from django.db.models import QuerySet

from common.models import User
from common.selectors.access import allowed_locations
from studies.models import SavedStudy


def saved_studies(user: User) -> QuerySet[SavedStudy]:
    """A study can hold any location's figures, so a person who is limited to some sees only their own."""
    found = SavedStudy.objects.select_related("created_by")
    return found.filter(created_by=user) if allowed_locations(user) else found
