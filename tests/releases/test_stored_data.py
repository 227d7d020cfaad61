"""What a release stored opens, whole, in today's code."""

import json
import re

import pytest

from tests.installation import ROOT, Installation, scratch_database

#: Corrected results: one signal no longer makes a study unstable, and an index from too few readings is warned of.
REJUDGED = re.compile(r"The process is unstable, .*? what it will make\.|A verdict takes 30 readings.*? is sound\.")


def same(then, now):
    """A backup keeps 15 significant digits."""
    if REJUDGED.search(then + now):
        return REJUDGED.sub("", then).split() == REJUDGED.sub("", now).split()
    try:
        return then == now or float(then) == pytest.approx(float(now), rel=1e-13)
    except ValueError:
        return False


def assert_same_rows(before, installation):
    after = installation.exports()
    assert sum(bool(rows) for rows in before.values()) > 25
    for name, rows in before.items():
        assert len(after[name]) == len(rows), name
        for then, now in zip(rows, after[name], strict=True):
            assert all(same(then[column], now[column]) for column in then), (name, then, now)


def test_the_database_opens_with_the_same_rows_and_can_be_planned(stored):
    today, exported, _ = stored
    assert_same_rows(exported, today)
    limited = "from common.models import User; print(*User.objects.filter(limited=True))"
    assert today.python(limited).split() == ["limited"]
    assert "Planned" in today.run("plan")


@pytest.mark.parametrize("into", ["sqlite", "postgresql"])
def test_the_backup_restores_with_the_same_rows(stored, into, tmp_path):
    _, exported, backup = stored
    with scratch_database(into) as url:
        today = Installation(tmp_path / "new", url)
        today.run("restore", backup)
        assert_same_rows(exported, today)


def test_no_released_migration_is_changed(release):
    released = [path.relative_to(release) for path in release.glob("*/migrations/0*.py")]
    assert released
    assert [path for path in released if (ROOT / path).read_bytes() != (release / path).read_bytes()] == []


SCHEMA = """
import json
from django.db import connection
look, found = connection.introspection, {}
with connection.cursor() as cursor:
    for table in look.table_names(cursor):
        columns = [(c.name, str(c.type_code), c.null_ok) for c in look.get_table_description(cursor, table)]
        rules = look.get_constraints(cursor, table).values()
        kinds = [(r["columns"], bool(r["unique"]), r["check"], r["foreign_key"] or ()) for r in rules]
        found[table] = sorted(columns), sorted(map(str, kinds))
# Django's own migrations give this table, which stays empty, a wider id than its model has.
del found["auth_group_permissions"]
from common.models import Schedule
print(json.dumps(found | {"schedules": sorted(Schedule.objects.values_list("kind", flat=True))}))
"""


def test_a_new_database_is_like_one_that_went_through_every_migration(stored, database, tmp_path):
    upgraded, *_ = stored
    upgraded.run("migrate")
    with scratch_database(database) as url:
        new = Installation(tmp_path, url)
        assert "Made a new database" in new.run("migrate")
        assert json.loads(new.python(SCHEMA)) == json.loads(upgraded.python(SCHEMA))
