import pickle
import threading
from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from common.methods.packing import from_bytes, to_bytes
from common.services import crew
from replenishment.models import Proposal


def test_a_part_whose_helper_dies_comes_back_to_the_caller(monkeypatch):
    monkeypatch.setattr(crew, "spare_cores", lambda: 1)
    taken, found = threading.Event(), []
    with crew.Crew("plan", 3) as helpers:
        for answer in helpers.share(3, lambda _: (taken.set(), b"not a part")[1]):
            assert taken.wait(60)
            found.append(answer)
    assert sorted(found) == [(0, None), (1, None), (2, None)]


def test_only_plain_values_pass_between_processes():
    rows = [(Proposal.Kind.BUY, np.float64(1.5), Decimal("0.1"), date(2026, 1, 2), b"\0", None)]
    assert from_bytes(list, to_bytes(rows)) == [("buy", 1.5, Decimal("0.1"), date(2026, 1, 2), b"\0", None)]
    with pytest.raises(pickle.UnpicklingError, match="print is not a plain value"):
        from_bytes(list, to_bytes([print]))
