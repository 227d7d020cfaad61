"""Three assembly lines, one of each kind: wet ends, the four pumps mixed, and pump sets built to order."""

from decimal import Decimal

from assembly.models import Element, Job, Line, Option, ProductModel
from assembly.planning.solving import Goal
from assembly.services.balances import balance_now, balance_use
from assembly.services.sequences import jobs_sequence, models_sequence
from fillrate.demo.context import Demo

SERIES = {"S40": 22, "S50": 15, "S65": 14, "S80": 9}


def _by_series(prefix: str) -> str:
    return " ".join(f"{prefix}-{model[1:]}@{model}" for model in SERIES)


# Code, name, time, predecessors, parts, the models or the option that it is for, and the pinned station.
WET_END = """
    A | Wash and check the casing   | 2.4 |     | CSG-40
    B | Check the shaft's run-out   | 1.6 |     | SHAFT
    C | Press in the bearings       | 3.1 | B   | BEARING*2
    D | Fit the wear ring           | 1.9 | A   | WEAR-RING
    E | Fit the cartridge seal      | 3.6 | C   | PRT-SEAL
    F | Balance the impeller        | 4.2 |     | IMPELLER
    G | Key the impeller to the shaft | 2.2 | E F | KEY
    H | Lay the casing gasket       | 0.9 | D   | GASKET
    I | Close the casing            | 3.4 | G H | PRT-BOLT*8
    J | Fit the drain plug          | 0.7 | A   | PLUG
    K | Set the end float           | 2.6 | I
    L | Leak test                   | 3.8 | I J
    M | Cap the ports and tag       | 1.1 | K L | CAP*2
"""
PUMP = f"""
    10  | Set the base on the pallet | 1.4 |         | BASE
    20  | Mount the wet end          | 3.2 | 10      | {_by_series("WET")}
    30  | Unpack and check the motor | 1.8 |         | {_by_series("MTR")}
    40  | Fit the motor's hub        | 2.1 | 30      | HUB
    50  | Fit the pump's hub         | 1.7 | 20      | HUB
    60  | Lift the motor in          | 2.9 | 10 40   | PRT-BOLT*4 |         | 2
    70  | Fit the support foot       | 2.6 | 20      | FOOT       | S65 S80
    80  | Align the coupling         | 4.4 | 50 60 70
    90  | Fit the coupling guard     | 1.5 | 80      | GUARD
    100 | Fit the pressure switch    | 3.3 | 20      | SWITCH     | S40 S50
    110 | Fit the pressure tank      | 2.8 | 100     | TANK       | S50
    120 | Fit the priming chamber    | 4.6 | 20      | CHAMBER    | S65 S80
    130 | Fit the suction strainer   | 3.4 | 120     | STRAINER   | S80
    140 | Wire the terminal box      | 3.7 | 60 100  | GLAND*2
    150 | Check the insulation       | 1.3 | 140
    160 | Run on the test rig        | 5.2 | 90 110 130 150 | |         | 5
    170 | Drain and dry              | 1.6 | 160
    180 | Rivet the rating plate     | 0.8 | 60      | PLATE
    190 | Touch up the paint         | 1.9 | 170 180
    200 | Pack with the manual       | 2.7 | 190     | CARTON MANUAL
"""
PUMP_SET = """
    FRAME  | Level the frame           | 6   |              | FRAME
    WHEELS | Fit the trolley wheels    | 9   | FRAME        | WHEEL*4    | trolley
    PUMP   | Bolt the pump down        | 8.5 | FRAME        | PMP-65 PRT-BOLT*4
    SUCT   | Build the suction pipe    | 7.5 | PUMP         | PIPE-IN
    DELIV  | Build the delivery pipe   | 9.5 | PUMP         | PIPE-OUT
    FILTER | Fit the filter            | 8   | SUCT         |            | filter
    SAND   | Fill the sand bed         | 10  | FILTER       | SAND*2     | filter=sand
    METER  | Fit the flow meter        | 7   | DELIV        | METER      | meter
    PANEL  | Mount the panel           | 5.5 | FRAME        | PANEL
    START  | Wire the starter          | 6.5 | PANEL PUMP   | STARTER    | control=starter
    DRIVE  | Wire and set up the drive | 16  | PANEL PUMP   | DRIVE      | control=drive
    GAUGE  | Fit the gauges            | 4   | SUCT DELIV   | GAUGE*2
    TEST   | Pressure and run test     | 12  | SAND METER START DRIVE GAUGE
    CRATE  | Crate                     | 7   | TEST WHEELS  | CRATE
"""
OPTIONS = {
    "control": {"starter": "0.65", "drive": "0.35"},
    "filter": {"screen": "0.3", "sand": "0.2"},
    "meter": {"pulse": "0.25"},
    "trolley": {"yes": "0.15"},
}


def _line(demo: Demo, code: str, name: str, units: int | None, elements: str, only: str = "only_models") -> Line:
    line = Line.objects.create(
        code=code, name=name, location=demo.locations["PLANT"], shift_minutes=450, units_per_shift=units
    )
    names = "code", "name", "time", "predecessors", "parts", only, "station"
    rows = (zip(names, map(str.strip, row.split("|")), strict=False) for row in elements.strip().splitlines())
    Element.objects.bulk_create(Element(line=line, position=at, **dict(row)) for at, row in enumerate(rows, 1))
    return line


def build(demo: Demo) -> None:
    user, random = demo.users["scheduler"], demo.random("assembly")
    wet_ends = _line(demo, "WET", "Wet ends", 66, WET_END)
    pumps = _line(demo, "PUMPS", "Pump final assembly", None, PUMP)
    sets = _line(demo, "SETS", "Irrigation pump sets", 20, PUMP_SET, "option")
    ProductModel.objects.bulk_create(
        ProductModel(line=pumps, code=code, name=demo.items[f"PMP-{code[1:]}"].name, units_per_shift=units)
        for code, units in SERIES.items()
    )
    Option.objects.bulk_create(
        Option(line=sets, feature=feature, code=code, share=share)
        for feature, shares in OPTIONS.items()
        for code, share in shares.items()
    )
    jobs = []
    for number in range(56):
        chosen = []
        for feature, shares in OPTIONS.items():
            chances = [float(share) for share in shares.values()]
            drawn = random.choice([*shares, ""], p=[*chances, max(0, 1 - sum(chances))])
            chosen += [f"{feature}={drawn}"] if drawn else []
        jobs.append(
            Job(line=sets, code=f"J{4101 + number}", due_on=demo.day(1 + number // 14), options=" ".join(chosen))
        )
    Job.objects.bulk_create(jobs)
    # Four operators cannot give the wet ends that are wanted, which leaves the scheduler something to do.
    for line, goal in [
        (wet_ends, Goal(operators=4)),
        (pumps, Goal(cycle_time=Decimal("7.5"))),
        (sets, Goal(cycle_time=Decimal("22.5"))),
    ]:
        balance = balance_now(user=user, line=line, goal=goal, seconds=1).balance
        balance_use(user=user, balance=balance, version=balance.version)
    models_sequence(user=user, line=pumps, day=demo.today, units=SERIES)
    jobs_sequence(user=user, line=sets, day=demo.today, count=20)
