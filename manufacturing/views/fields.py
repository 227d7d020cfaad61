from typing import cast

from django import forms

from common.models import User
from inventory.models import Location
from inventory.selectors.access import within


class LocationField(forms.ChoiceField):
    """A location's code, in a form's field named `location`."""

    @staticmethod
    def limited(form: forms.BaseForm, user: User) -> forms.BaseForm:
        """Offer the person's own locations, plants first."""
        places = sorted(within(Location.objects.filter(active=True), user, "pk"), key=lambda p: p.kind != "plant")
        cast(LocationField, form.fields["location"]).choices = [(p.code, f"{p.code} {p.name}") for p in places]
        return form
