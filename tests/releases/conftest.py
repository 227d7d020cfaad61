"""Each release, taken from the repository's own history and run in processes of its own."""

import pytest

from tests.installation import Installation, scratch_database
from tests.releases.history import RELEASES, check_out


@pytest.fixture(scope="session", params=RELEASES, ids=lambda number: f"format {number}")
def release(request, tmp_path_factory):
    """The folder that holds the release's code."""
    return check_out(RELEASES[request.param], tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def database(request):
    return request.param


@pytest.fixture(scope="session")
def stored(release, database, tmp_path_factory):
    """The release's demo company: its installation, its exports by table, and a backup that it made."""
    home = tmp_path_factory.mktemp("stored")
    with scratch_database(database) as url:
        old = Installation(home, url, code=release)
        old.run("migrate")
        old.python(
            "from django.utils import timezone; from fillrate.demo import demo_prepare\n"
            "import common.services.runs as runs; runs._send = lambda run_id: None\n"
            "demo_prepare(today=timezone.localdate())\n"
            "from common.models import User; from inventory.models import Location\n"
            "User.objects.create(username='limited').locations.add(Location.objects.get(code='WEST'))"
        )
        old.run("backup", home / "released.backup")
        yield Installation(home, url), old.exports(), home / "released.backup"
