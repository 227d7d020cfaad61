import math
from collections.abc import Iterable
from dataclasses import is_dataclass
from typing import Any

import numpy as np


def as_json(value: Any) -> Any:
    """Arrays and dataclasses as lists and dicts. A number that is not finite becomes `None`."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return float(f"{value:.12g}") + 0.0 if math.isfinite(value) else None
    if isinstance(value, dict) or is_dataclass(value):
        return {name: as_json(one) for name, one in (value if isinstance(value, dict) else vars(value)).items()}
    return [as_json(one) for one in value] if isinstance(value, Iterable) and not isinstance(value, str) else value
