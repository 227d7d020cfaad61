"""Each study on its own example, and on one ten times the size."""

import time
from typing import Any

import django

from benchmarks.scratch import scratch_installation

COPIES = 10
#: What makes a study without tables larger.
SCALED = {"queue": ["arrival_rate"], "roster": ["monday", "tuesday", "wednesday", "thursday", "friday"]}


def enlarged(kind: str, example: dict[str, Any]) -> dict[str, Any]:
    """Every table has its rows ten times over, and so its columns too where they are named after another's rows."""
    tables = {name: rows for name, rows in example.items() if isinstance(rows, list)}
    names = {row["name"] for rows in tables.values() for row in rows if "name" in row}

    def copy(row: dict[str, Any], at: int) -> dict[str, Any]:
        made = {key: value for key, value in row.items() if key not in names}
        made |= {f"{key} {other}": row[key] for key in row if key in names for other in range(COPIES)}
        if "name" in row:
            made["name"] = f"{row['name']} {at}" if kind != "project" else f"{row['name']}{at}"
        if row.get("after"):
            made["after"] = ", ".join(f"{name.strip()}{at}" for name in row["after"].split(","))
        if "year" in row:
            made["year"] = row["year"] + 3 * at
        return made

    larger = {name: [copy(row, at) for at in range(COPIES) for row in rows] for name, rows in tables.items()}
    return example | larger | {name: example[name] * COPIES for name in SCALED.get(kind, [])}


if __name__ == "__main__":
    with scratch_installation():
        django.setup()
        from studies.planning.frame import studies

        for kind, study in studies().items():
            taken = []
            for inputs in (study.example, study.example, enlarged(kind, study.example)):
                started = time.perf_counter()
                study.run(study.read(inputs))
                taken.append(1000 * (time.perf_counter() - started))
            print(f"{kind:18} example {taken[1]:6.1f} ms, ten times the size {taken[2]:6.1f} ms")
