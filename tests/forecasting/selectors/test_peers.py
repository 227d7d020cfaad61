from datetime import date

import pytest

from forecasting.selectors import peers
from tests import make


@pytest.mark.parametrize("every", [1, 6])
def test_trying_some_ids_first_gives_the_same_sample(db, monkeypatch, every):
    for number in range(30):
        where = make.item_location(f"A{number}")
        make.history(where, [1] * (number % every == 0), date(2026, 3, 1))
    monkeypatch.setattr(peers, "MOST_PEERS", 4)
    whole = peers.peers_sample()
    monkeypatch.setattr(peers, "TRIED_FIRST", 8)
    assert peers.peers_sample() == whole and len(whole) == 4
