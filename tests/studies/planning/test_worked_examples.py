import numpy as np
import pytest

from common.methods.errors import Refused
from studies.methods.life_cycle import Factory, simulate
from studies.methods.queues import servers_needed
from studies.methods.stock_costs import pipeline_cost
from studies.planning.frame import studies


def run(kind, **given):
    study = studies()[kind]
    return study.run(study.read(study.example | given))


def test_newsvendor_on_a_normal_demand():
    assert run("newsvendor", price=5.99, cost=2.5, salvage=0, mean=100, sigma=20)["quantity"] == pytest.approx(
        104.2, abs=0.05
    )


def test_newsvendor_on_discrete_demands():
    spares = "demand,probability\n0,.1\n1,.15\n2,.2\n3,.3\n4,.2\n5,.05"
    assert run("newsvendor", price=95, cost=70, salvage=50, demand=spares)["quantity"] == 3
    found = run(
        "newsvendor", price=15, cost=5, salvage=0, demand="demand,probability\n10,.2\n20,.3\n30,.3\n40,.1\n50,.1"
    )
    assert (found["quantity"], found["expected_profit"]) == (30, 195)
    assert found["tables"][0]["rows"][3][:6] == [40, -50, 100, 250, 400, 400]


@pytest.mark.parametrize(
    ("load", "level", "servers"),
    [(10 / 3, 0.9, 7), (0.5, 0.9, 2), (0.1, 0.9, 1), (50, 0.99, 68), (150, 0.95, 173), (700, 0.99, 765)],
)
def test_servers_needed(load, level, servers):
    assert servers_needed(load, level).servers == servers


PIPES = {
    "variables": "name,objective\nX,34\nY,40",
    "constraints": "name,relation,limit,X,Y\nExtrusion,<=,48,4,6\nPackaging,<=,18,2,2\nAdditive,<=,16,2,1",
}


def test_product_mix_with_prices_and_ranges():
    found = run("linear_programme", **PIPES)
    assert (found["objective"], found["values"]) == (342, {"X": 3, "Y": 6})
    assert (list(found["shadow_prices"].values()), list(found["slack"].values())) == ([3, 11, 0], [0, 0, 4])
    assert found["objective_ranges"] == {"X": [pytest.approx(26.6667, abs=1e-4), 40], "Y": [34, 51]}
    assert found["limit_ranges"] == {"Extrusion": [40, 54], "Packaging": [16, 20], "Additive": [12, None]}
    region = next(series for series in found["chart"]["series"] if series["label"] == "Feasible region")
    assert set(zip(region["x"], region["values"], strict=True)) == {(0, 0), (8, 0), (7, 2), (3, 6), (0, 8)}


def test_minimising_prices_a_requirement_and_an_unused_variable():
    found = run(
        "linear_programme",
        goal="minimise",
        variables="name,objective\nX,2\nY,5",
        constraints="name,relation,limit,X,Y\nNeed,>=,10,1,1",
    )
    assert (found["objective"], found["shadow_prices"], found["reduced_costs"]) == (20, {"Need": 2}, {"X": 0, "Y": 3})
    assert found["objective_ranges"] == {"X": [0, 5], "Y": [2, None]}


def test_infeasible_and_unbounded_programmes_are_explained():
    with pytest.raises(Refused, match=r"infeasible: no plan meets all of Additive, Contract\."):
        run("linear_programme", **PIPES | {"constraints": PIPES["constraints"] + "\nContract,>=,8.5,1,0"})
    with pytest.raises(Refused, match="unbounded: Y can grow"):
        run("linear_programme", **PIPES | {"constraints": "name,relation,limit,X\nOnly,<=,5,1"})


def test_a_production_plan_as_a_transportation_problem():
    supplies = [("Opening", 0, 250, 0)]
    for quarter, (regular, overtime) in enumerate([(450, 90), (450, 90), (750, 150), (450, 90)]):
        supplies += [
            (f"{way}{quarter}", quarter, n, cost)
            for way, n, cost in [("R", regular, 1), ("O", overtime, 1.5), ("S", 200, 1.9)]
        ]
    sources = [
        {"name": name, "supply": n} | {f"Q{q}": cost + 0.3 * (q - made) for q in range(made, 4)}
        for name, made, n, cost in supplies
    ]
    demands = [{"name": f"Q{q}", "demand": n} for q, n in enumerate([300, 850, 1500, 650])]
    assert run("transportation", sources=sources, destinations=demands)["cost"] == pytest.approx(4010)


def house(times, **more):
    after = ["", "1", "1", "2 3", "2, 3", "5", "4 6"]
    return [
        {"name": at + 1, "after": after[at], "time": time} | {k: v[at] for k, v in more.items()}
        for at, time in enumerate(times)
    ]


def test_critical_path_and_slack():
    found = run("project", activities=house([3, 2, 1, 3, 1, 1, 1]))
    assert (found["length"], found["critical_path"]) == (9, ["1", "2", "4", "7"])
    assert [found["slack"][str(n)] for n in range(1, 8)] == [0, 0, 1, 0, 1, 1, 0]


def test_crashing_from_36_weeks_to_30():
    crash = {"crash_time": [7, 5, 3, 9, 1, 1, 3], "crash_cost": [2000, 1500, 3000, 21_000, 600, 600, 7000]}
    found = run("project", activities=house([12, 8, 4, 12, 4, 4, 4], **crash), deadline=30)
    assert (found["length"], found["crash_cost"]) == (36, pytest.approx(2500))


def test_pert_probability():
    # Means 6 and 9, deviations 1 and 1: the deadline is one deviation, root 2, above 15.
    rows = "name,after,time,optimistic,pessimistic\nA,,6,3,9\nB,A,9,6,12"
    assert run("project", activities=rows, deadline=15 + 2**0.5)["probability"] == pytest.approx(0.8413, abs=1e-4)


@pytest.mark.parametrize(("needed", "workers"), [([6, 4, 8, 9, 10, 3, 2], 10), ([3, 4, 5, 5, 4, 7, 8], 8)])
def test_rosters(needed, workers):
    found = run("roster", **dict(zip(studies()["roster"].example, needed, strict=False)))
    assert found["workers"] == workers
    assert all(there >= need for there, need in zip(found["at_work"], needed, strict=True))


def test_risk_pooling():
    found = run("pooling", sites="name,demand,sigma\n1,41,11\n2,67,9", lead_time=0.5, unit_cost=75, order_cost=50)
    assert (found["stock_apart"], found["stock_pooled"]) == pytest.approx((82.8, 59.0), abs=0.06)


def test_square_root_rule():
    found = run("square_root", stock=2_640_000, sites_now=16, sites=2)
    assert (found["stock_per_site"], found["saving"]) == pytest.approx((466_690, 1_706_619), abs=1)


def test_throughput_curve():
    sites = [
        {"name": n, "throughput": n, "stock": 2.986 * n**0.635, "merge": "yes" if n < 800 else "no"}
        for n in (390, 770, 2000)
    ]
    assert run("throughput", sites=sites)["merged_stock"] == pytest.approx(263.646, abs=0.001)


def test_cross_filling():
    found = run("cross_filling", sites="name,demand,sigma\nA,50,5\nB,150,15", lead_time=1, fill_rate=0.9, power=0.5)
    assert found["safety_stock"] == pytest.approx([25.6, 23.3], abs=0.05)
    assert found["cycle_stock"][1] / found["cycle_stock"][0] == pytest.approx(
        (60**0.5 + 140**0.5) / (50**0.5 + 150**0.5)
    )


def test_pipeline_cost_decides_a_mode():
    assert pipeline_cost(1, 9000, 0.2, np.array(10)) == pytest.approx(49.32, abs=0.01)
    modes = "name,freight,days\nSea,1,21\nAir,1.5,4"
    found = run("transport_mode", modes=modes, demand=365_000 / 12, sigma=0, unit_cost=50, holding_rate=0.3)
    assert (found["mode"], found["costs"]["Sea"] - found["costs"]["Air"]) == ("Air", pytest.approx(255_000 - 182_500))


def test_make_or_buy():
    found = run("make_or_buy", volume=900, make_fixed=1000, make_unit=1, buy_fixed=0, buy_unit=2)
    assert (found["choice"], found["saving"], found["break_even"]) == ("buy", 100, 1000)


def test_half_the_setup_and_a_quarter_of_the_lead_time():
    found = run("shorter_times", setup_cut=0.5, lead_time_cut=0.75)
    assert found["lots"][1] / found["lots"][0] == pytest.approx(0.71, abs=0.005)
    assert found["safety_stock"][2] / found["safety_stock"][0] == pytest.approx(0.5)


def test_postponement():
    found = run(
        "postponement",
        features=[{"name": at, "options": n, "cost": 1} for at, n in enumerate([3, 5, 2, 6, 3, 4, 2, 5])],
    )
    assert (found["variants"], found["options"]) == (21_600, 30)


def test_scorecard_inverts_where_lower_is_better():
    found = run(
        "scorecard",
        goals="name,area,goal,result,better\nCost,F,20,10,\nShare,F,50,40,\nCycle,P,10,12,lower\nClaims,P,200,1000,lower",
    )
    assert found["areas"] == pytest.approx({"F": 0.65, "P": 0.52}, abs=0.005)


def test_productivity_and_return():
    found = run(
        "productivity", output=600, inputs="name,before,now\nLabour,1,100\nParts,1,200", investment=80, gain=100
    )
    assert (found["single_factor"], found["multi_factor"], found["roi"]) == ({"Labour": 6, "Parts": 3}, 2, 0.25)


def adder():
    """Worth 10,000, in three classes of part that each come with three lead times."""
    cost = 10_000 * np.outer([0.5, 0.3, 0.2], [0.25, 0.4, 0.35]).ravel()
    return Factory(np.ones((1, 9)), cost, np.tile([6, 10, 14], 3), np.repeat([4.0, 8, 16], 3), 2, 2, 3)


def test_life_cycle_steady_state():
    demand = np.full((1, 120), 20.0)
    life = simulate(adder(), demand, demand)
    parts = life.parts_value, life.in_process_value, life.finished_value, life.on_order_value, life.committed
    assert [part[life.lead_in + 50] / 1000 for part in parts] == pytest.approx([1520, 400, 400, 2080, 4400])
    assert life.lateness == pytest.approx([2400])
    assert life.ordered_value.sum() == pytest.approx(2400 * 10_000 + life.committed[-1])


def test_an_order_that_no_one_forecast_is_fourteen_weeks_late():
    assert simulate(adder(), np.zeros((1, 5)), np.eye(5)[[2]]).lateness.tolist() == [0] * 14 + [1]


def test_a_part_that_the_next_product_shares_is_not_written_off():
    def write_off(parts):
        products = "name,launch,mature,volume\nOld,0,30,10\nNew,30,30,10"
        return run(
            "life_cycle",
            products=products,
            parts="name,cost,lead_time,safety_weeks,Old,New\n" + parts,
            actual=0.7,
            noise=0,
            finished_weeks=0,
        )["write_off"]

    assert write_off("Shared,100,10,16,1,1") < 0.6 * write_off("A,100,10,16,1,0\nB,100,10,16,0,1")
