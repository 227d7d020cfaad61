from queue import Empty

import pytest

from fillrate.celery import app


def test_an_empty_message_does_not_stop_the_worker_or_hide_the_next(tmp_path):
    folders = {name: str(tmp_path) for name in ("data_folder_in", "data_folder_out", "control_folder")}
    (tmp_path / "0_cut-off.runs.msg").touch()
    with app.connection_for_write("filesystem://localhost", transport_options=folders) as broker:
        channel = broker.channel()
        channel._put("runs", {"run": 7})
        with pytest.raises(Empty):
            channel._get("runs")
        assert channel._get("runs") == {"run": 7}
    assert list(tmp_path.iterdir()) == []
