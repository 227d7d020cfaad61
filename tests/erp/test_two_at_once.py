"""Real processes: two syncs at once, killed on the way, while the ERP takes each file as it appears."""

import subprocess
import sys
import time
from collections import Counter

from django.db import connection

from tests.installation import Installation, scratch_database
from tests.integration.conftest import Exchange

ORDERS = 150
APPROVE = f"""
from tests import make
from tests.integration.conftest import approved
make.terms(unit_cost=1)
for _ in range({ORDERS}):
    approved(A=1)
"""


def test_each_order_goes_out_once(tmp_path):
    erp, taken = Exchange(tmp_path / "erp"), Counter()
    with scratch_database(connection.vendor) as url:
        here = Installation(tmp_path / "home", url)
        here.run("migrate")
        here.python(APPROVE)
        command = [sys.executable, "-P", "-m", "fillrate", "sync", erp.name, "--no-plan"]
        for kill_at in (20, 70, None):
            both = [subprocess.Popen(command, env=here.env, stdout=subprocess.DEVNULL) for _ in range(2)]
            while any(process.poll() is None for process in both):
                taken.update(row["order"] for row in erp.take())
                if kill_at and len(taken) >= kill_at:
                    for process in both:
                        process.kill()
                time.sleep(0.001)
        assert [process.returncode for process in both] == [0, 0]
    taken.update(row["order"] for row in erp.take())
    assert taken == {f"PO-{number:05}": 1 for number in range(1, ORDERS + 1)}
