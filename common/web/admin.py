"""The base of every master-data screen."""

from simple_history.admin import SimpleHistoryAdmin
from unfold.admin import ModelAdmin


class MasterDataAdmin(SimpleHistoryAdmin, ModelAdmin):
    """Searchable, with change history. `table` names the import table that the screen belongs to."""

    table = ""
    list_per_page = 50
    warn_unsaved_form = True
