from itertools import takewhile

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.errors import Refused
from common.methods.wording import counted
from studies.methods.queues import servers_needed, staffings
from studies.planning.frame import GROUPS, Result, Sheet, study
from studies.planning.inputs import Number

HEAVIEST_LOAD = 100_000


@study(
    "queue",
    "Queues",
    "How many lift trucks, pickers or dock crews?",
    GROUPS[2],
    [
        Number("arrival_rate", "Arrivals per hour", 14, above=0),
        Number("service_time", "Hours to serve one", 0.3, above=0, help="Any unit of time will do, if both use it."),
        Number("service_level", "Chance of not waiting", 0.9, above=0, below=1),
    ],
)
def run(*, arrival_rate: float, service_time: float, service_level: float) -> Result:
    load = arrival_rate * service_time
    if load > HEAVIEST_LOAD:
        raise Refused(
            f"Arrivals times service time is {figure(load)}; the most is {HEAVIEST_LOAD:,}. "
            "Are both in one unit of time?"
        )
    best = servers_needed(load, service_level)
    near = list(takewhile(lambda one: one.servers <= best.servers + 3, staffings(load)))[-12:]
    return Result(
        f"Provide {counted(best.servers, 'server')}. Then {best.service_level:.1%} of arrivals do not wait, "
        f"and each server is busy {best.utilisation:.0%} of the time.",
        vars(best) | {"wait": best.wait * service_time, "load": load},
        [
            Sheet(
                "Service by number of servers",
                ["Servers", "Do not wait, %", "Busy, %", "Mean wait, hours", "Mean queue"],
                [
                    (s.servers, 100 * s.service_level, 100 * s.utilisation, s.wait * service_time, s.wait * load)
                    for s in near
                ],
            )
        ],
        Chart(
            "The chance of not waiting by number of servers",
            [str(one.servers) for one in near],
            [
                Series("Do not wait", [100 * one.service_level for one in near], "bar"),
                Series("Target", [100 * service_level] * len(near), colour="warn", dashed=True),
            ],
            "% of arrivals",
            "Servers",
        ),
    )
