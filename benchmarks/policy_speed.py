"""Policies for 100,000 item-locations beside an item-by-item loop, and a 24-month replay of 10,000."""

import time
from datetime import date

import django
from scipy import stats

from benchmarks.plan_scale import generate
from benchmarks.scratch import fillrate, scratch_installation

SAMPLE = 500


def plain_level(mean: float, variance: float) -> float:
    """The baseline: one call to SciPy for an item, which finds only a cycle-service level."""
    return stats.nbinom(mean**2 / (variance - mean), mean / variance).ppf(0.95)


def in_memory() -> None:
    django.setup()
    from forecasting.selectors.forecasts import forecasts_load
    from inventory.selectors.catalogue import load_catalogue
    from replenishment.methods.policy_steps import set_policies
    from replenishment.selectors.circumstances import circumstances_load

    catalogue, today = load_catalogue(), date.today()
    forecasts, circumstances = forecasts_load(catalogue, today, 18), circumstances_load(catalogue, today)
    started = time.perf_counter()
    policies = set_policies(circumstances, forecasts, today)
    middle = time.perf_counter()
    for mean, sigma in zip(policies.cover_forecast[:SAMPLE] + 0.1, policies.cover_sigma[:SAMPLE], strict=True):
        plain_level(mean, mean + sigma**2 + 0.1)
    loop = (time.perf_counter() - middle) * len(catalogue) / SAMPLE
    print(f"100,000 policies in memory: {middle - started:.1f} s; item by item, from {SAMPLE} of them: {loop:.0f} s")


if __name__ == "__main__":
    with scratch_installation():
        generate(10_000)
        print(f"replay of 10,000: {fillrate('replay', '--months', 24)}", flush=True)
    with scratch_installation():
        generate(100_000)
        fillrate("plan", "--only", "forecast", "--only", "policy")
        print(f"plan --only policy: {fillrate('plan', '--only', 'policy')}", flush=True)
        in_memory()
