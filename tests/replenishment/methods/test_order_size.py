"""Planning ahead sizes an order as a proposal does."""

from decimal import Decimal
from types import SimpleNamespace

import numpy as np
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from replenishment.methods.constraints import Limits
from replenishment.methods.reordering import order_size
from replenishment.planning.drafts import order_quantity

sizes = st.sampled_from([0, 0, 1, 5, 12, 40, 300])


@seed(5)
@settings(deadline=None, max_examples=400)
@given(st.integers(0, 50), st.integers(1, 90), st.integers(0, 200), st.booleans(), sizes, sizes, sizes, sizes, sizes)
def test_floats_and_decimals_agree(point, lot, gap, whole, step, minimum, maximum, job, room):
    figures = {"point": point, "level": point + lot, "step": step, "minimum": minimum, "maximum": maximum}
    figures |= {"job_quantity": job, "bin_maximum": room}
    rule = SimpleNamespace(
        **{name: np.array([n], float) for name, n in figures.items()}, in_whole_lots=np.array([whole])
    )
    limits = Limits(Decimal(minimum), Decimal(maximum), Decimal(step))
    exact = order_quantity(SimpleNamespace(rule=rule), 0, Decimal(point - gap), limits).quantity
    assert order_size(rule, np.array([point - gap], float), np.array([True])) == float(exact)
