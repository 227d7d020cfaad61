"""Which setting applies: the item-location's own, its category's, its ABC class's, or the company's."""

from dataclasses import dataclass
from typing import Any

from django.utils.text import capfirst

from common.methods.amounts import exact
from common.selectors.prepared import prepared
from inventory.methods.settings import DEFAULTS
from inventory.models import ItemLocation, SettingsGroup


@dataclass(frozen=True)
class Setting:
    value: Any
    origin: str


def is_set(value: Any) -> bool:
    return value is not None and value != ""


class Inheritance:
    """The stored default settings, read once."""

    def __init__(self) -> None:
        groups = prepared(lambda: SettingsGroup.objects.all())
        self.groups = {(group.scope, group.key.casefold()): group for group in groups}

    def inherited(self, name: str, category: str, abc_class: str) -> Setting:
        for scope, key, origin in (
            ("category", category, f"category {category}"),
            ("class", abc_class, f"class {abc_class}"),
            ("company", "", "company default"),
        ):
            value = getattr(self.groups.get((scope, key.casefold())), name, None)
            if is_set(value):
                return Setting(value, origin)
        return Setting(DEFAULTS[name], "company default")


def settings_for(item_location: ItemLocation) -> dict[str, Setting]:
    """Each setting with where it came from, for pages."""
    inheritance = Inheritance()
    return {
        name: Setting(own, "this item-location")
        if is_set(own := getattr(item_location, name))
        else inheritance.inherited(name, item_location.item.category, item_location.abc_class)
        for name in DEFAULTS
    }


def described_settings(item_location: ItemLocation) -> list[tuple[str, str, str]]:
    """The settings that have a value, as rows of label, value and origin."""
    rows = []
    for name, setting in settings_for(item_location).items():
        field: Any = ItemLocation._meta.get_field(name)
        if is_set(value := setting.value):
            shown = dict(field.flatchoices).get(value, value) if isinstance(value, str) else exact(value)
            rows.append((capfirst(field.verbose_name), str(shown), f"From {setting.origin}"))
    return rows
