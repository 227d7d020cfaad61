"""Loading items and demand, beside the latest release and a stock django-import-export resource.

    python -m benchmarks.imports [ITEMS]

Each item has 36 rows of demand. Set DATABASE_URL for PostgreSQL.
"""

import subprocess
import sys
import time
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.scratch import fillrate, scratch_installation
from tests.releases.history import RELEASES, check_out

MONTHS = [f"{year}-{month:02}" for year in (2023, 2024, 2025) for month in range(1, 13)]
BASELINE_ROWS = 10_000


def write_files(folder: Path, count: int) -> None:
    random = np.random.default_rng(5)
    (folder / "locations.csv").write_text("code\nMAIN\n")
    with (folder / "items.csv").open("w") as items, (folder / "demand.csv").open("w") as demand:
        items.write("sku,name,category,unit_cost,lead_time_days\n")
        demand.write("sku,location,date,quantity\n")
        for n in range(count):
            items.write(f"P{n:06},Part {n},Group {n % 40},{random.lognormal(2.5, 1):.2f},{7 + n % 50}\n")
            series = random.poisson(random.lognormal(2, 2), len(MONTHS)).tolist()
            demand.writelines(f"P{n:06},MAIN,{month},{sold}\n" for month, sold in zip(MONTHS, series, strict=True))


def baseline(path: Path) -> None:
    """The library's own way in bulk mode, without its diff. Prints rows a second."""
    import django

    django.setup()
    from import_export import resources
    from tablib import Dataset

    from inventory.models import Demand, ItemLocation

    class StockResource(resources.ModelResource):
        class Meta:
            model, use_bulk, batch_size, skip_diff, force_init_instance = Demand, True, 5000, True, True
            fields = ("item_location", "date", "quantity")
            import_id_fields = ()

    ids = dict(ItemLocation.objects.values_list("item__sku", "pk"))
    with path.open() as file:
        rows = [line.strip().split(",") for _, line in zip(range(BASELINE_ROWS + 1), file, strict=False)][1:]
    data = Dataset(*((ids[sku], f"1{month[1:]}-01", sold) for sku, _, month, sold in rows))
    data.headers = StockResource.Meta.fields
    started = time.perf_counter()
    StockResource().import_data(data, raise_errors=True, use_transactions=True)
    print(len(rows) / (time.perf_counter() - started))


def released(count: int) -> None:
    with (
        TemporaryDirectory() as code,
        chdir(check_out(list(RELEASES.values())[-1], Path(code))),
        scratch_installation() as folder,
    ):
        write_files(folder, count)
        fillrate("import", folder / "locations.csv")
        for name in ("items", "demand", "demand"):
            print(f"The release, {name}: {fillrate('import', folder / f'{name}.csv')}", flush=True)


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    released(count)
    with scratch_installation() as folder:
        write_files(folder, count)
        fillrate("import", folder / "locations.csv")
        print(f"{count:,} items: {fillrate('import', folder / 'items.csv')}", flush=True)
        started = time.perf_counter()
        print(f"{count * len(MONTHS):,} rows of demand: {fillrate('import', folder / 'demand.csv')}", flush=True)
        speed = count * len(MONTHS) / (time.perf_counter() - started)
        print(f"The same file again: {fillrate('import', folder / 'demand.csv')}", flush=True)
        command = [sys.executable, "-m", "benchmarks.imports", "--baseline", str(folder / "demand.csv")]
        stock = float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        print(f"Rows a second: {speed:,.0f}, against {stock:,.0f} for the stock resource: {speed / stock:.0f} times")


if __name__ == "__main__":
    baseline(Path(sys.argv[2])) if sys.argv[1:2] == ["--baseline"] else main()
