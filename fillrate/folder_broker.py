"""The broker that needs no server. Kombu's own lets a worker take a message before it is written, and die of it."""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    def _put(self, queue: str, message: Any, **kwargs: Any) -> None:  # type: ignore[override]
        draft = Path(self.data_folder_out, f"{round(time.monotonic() * 1000)}_{uuid.uuid4()}.part")
        draft.write_text(dumps(message), encoding="utf-8")
        draft.replace(draft.with_suffix(f".{queue}.msg"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        try:
            return super()._get(queue)
        except ValueError:
            # A power cut can leave an empty file. Its run is sent again.
            raise Empty from None


class Transport(filesystem.Transport):
    Channel = Channel
