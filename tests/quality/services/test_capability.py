"""What a capability report says, revisions of a specification, and files of readings."""

from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone
from scipy import stats

from common.methods.errors import Refused
from quality.methods.distributions import plotting_positions
from quality.models import Alert, Characteristic, Subgroup
from quality.selectors.capability import capability_report
from quality.selectors.changes import changes
from quality.services.characteristics import characteristic_save
from quality.services.studies import subgroup_exclude
from quality.services.subgroups import subgroup_correct
from tests import make
from tests.pdf import text_of
from tests.quality.build import add, characteristic, studied

pytestmark = pytest.mark.django_db


def calm(distribution, groups=25):
    """Ideal readings, dealt to and fro so that the subgroups are alike."""
    table = distribution.ppf(plotting_positions(5 * groups)).reshape(5, groups)
    table[1::2] = table[1::2, ::-1]
    return table.T.round(5)


def load(table, code="C", **more):
    rows = [",".join([code, str(at), *map(str, row)]) for at, row in enumerate(table.tolist(), 1)]
    return make.load(measurements="\n".join(["characteristic,subgroup,x1,x2,x3,x4,x5", *rows]), **more)[0]


def define(**values):
    return characteristic("C", **{"subgroup_size": 5, "rules": "limits", "lsl": 9.5, "usl": 10.5} | values)


def exported(*columns, table="capability"):
    (row,) = make.export(table)
    return tuple(
        row[name] if name in ("verdict", "distribution") else row[name] and float(row[name]) for name in columns
    )


def test_exclusions_and_corrections_are_listed_and_their_bad_readings_are_in_the_headline(web):
    made, table = define(item=make.item()), calm(stats.norm(10, 0.05))
    table[6] += 0.7
    load(table)
    assert exported("verdict", "observed_ppm") == ("not_capable", 40_000)
    ann = make.user("inspector", "ann")
    subgroup_exclude(user=ann, subgroup=made.subgroups.get(label="7"), cause="First piece after set-up")
    subgroup_correct(
        user=ann, subgroup=made.subgroups.get(label="2"), version=1, readings=table[2], reason="Wrong line"
    )
    assert exported("verdict", "observed_ppm") == ("not_capable", 40_000)
    page = web("viewer").get(f"/quality/characteristics/{made.pk}/capability/").text
    pdf = text_of(web("viewer").get(f"/quality/parts/{made.item_id}/approval/?pdf=1"))
    assert "Not capable: 40,000 ppm observed" in page and "40,000 ppm: 5 of 125" in pdf
    for words in ("First piece after set-up", "Wrong line", "ann", f"{table[6, 0]:.5f}"):
        assert words in page and words in pdf


def test_a_process_that_wanders_is_not_capable_however_tight_its_subgroups():
    define()
    load(calm(stats.norm(10, 0.02)) + np.linspace(-0.4, 0.4, 25).round(3)[:, None])
    verdict, cpk, ppk = exported("verdict", "cpk", "ppk")
    assert (verdict, cpk > 5, ppk < 0.75) == ("not_capable", True, True)


@pytest.mark.parametrize(("asked", "used"), [("", "lognormal"), ("auto", "lognormal"), ("normal", "normal")])
def test_a_skewed_process_is_never_called_capable_on_a_normal_index(asked, used):
    true = stats.lognorm(0.6, scale=0.01)
    define(lsl=0, lower_bound=0, usl=0.05, distribution=asked)
    load(calm(true))
    verdict, distribution, ppk = exported("verdict", "distribution", "ppk")
    assert verdict != "capable" and distribution == used
    assert ppk > 1.5 if used == "normal" else ppk == pytest.approx(0.04 / (true.ppf(0.99865) - 0.01), rel=0.02)


@pytest.mark.parametrize(
    ("groups", "settings", "cause"),
    [(4, {}, "takes 30 readings, and there are 20"), (25, {"distribution": "gamma"}, "some lie below 0")],
)
def test_too_few_readings_or_a_failed_fit_give_a_message_and_no_index(web, groups, settings, cause):
    made = define(lsl=-1, usl=1, **settings)
    load(calm(stats.norm(0, 0.05), groups))
    page = web("viewer").get(f"/quality/characteristics/{made.pk}/capability/").text
    assert (("No verdict" if settings else "Too few readings") in page, cause in page, "95% interval" in page) == (
        True,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("usl", "verdict"), [(0.03, "capable"), (0.021, ""), (0.01, "not_capable"), (None, "not_capable")]
)
def test_a_count_is_judged_by_its_interval(usl, verdict):
    made = characteristic(chart="p", subgroup_size=200, usl=usl, rules="limits")
    for count in [3, 5] * 10:
        add(made, count)
    found = exported("verdict", "distribution", "rate", "observed_ppm", table="attribute_capability")
    assert (found, make.export("capability")) == ((verdict, "binomial", 0.02, 20_000), [])


def test_large_samples_stop_signalling_on_laneys_chart():
    made = characteristic(chart="p", subgroup_size=20_000, rules="limits")
    for count in [400, 520, 430, 560, 380, 500, 450] * 3:
        add(made, count, confirmed=True)
    assert "use Laney's chart" in " ".join(capability_report(made, None).warnings)
    assert any(row["signals"] for row in make.export("chart_points"))
    made = characteristic_save(user=None, characteristic=made, version=1, chart="laney_p")
    assert not any(row["signals"] for row in make.export("chart_points"))
    assert (add(made, 570).state, add(made, 900).state) == ("in_control", "out_of_control")


def test_old_readings_are_judged_by_the_limits_of_their_day(api):
    made = studied(revision="A")
    client, url = api("inspector"), f"/api/v1/characteristics/{made.pk}/"
    changed = client.patch(url, {"version": 1, "usl": 1.16, "revised_for": "New drawing"}).json()
    assert (changed["revision"], [(old["revision"], old["usl"]) for old in changed["past_specifications"]]) == (
        "B",
        [("A", 1.2)],
    )
    made.refresh_from_db()
    assert add(made, 1.142, 1.152, 1.162).findings == ["1.162 is outside the specification, 1.1 to 1.16."]
    assert [point["outside"] for point in client.get(f"{url}points/").json()] == [[]] * 12 + [[1.162]]
    late = add(made, 1.142, 1.152, 1.162, taken_at=timezone.now() - timedelta(1))
    assert late.point.outside == []

    make.load(characteristics="code,chart,usl\nBORE,xbar_r,1.17")
    client.patch(url, {"version": 3, "usl": 1.18, "mistyped": True})
    assert [(row["revision"], row["usl"]) for row in make.export("past_specifications")] == [
        ("A", "1.2"),
        ("B", "1.16"),
    ]
    assert (
        "no later than today" in client.patch(url, {"version": 4, "usl": 1.3, "revised_from": "2199-01-01T00:00"}).text
    )


@pytest.mark.parametrize("limits", [{}, {"lsl": None, "usl": None}])
def test_a_slip_in_a_file_is_doubted_by_row_and_kept_out_of_the_limits_until_it_is_mended(limits):
    made, table = define(**limits), calm(stats.norm(10, 0.05))
    slipped = table.copy()
    slipped[6, 2] = 1.0006
    for _ in range(2):
        (doubt,) = load(slipped).doubts
        assert (doubt.row, doubt.message[:21], made.current_study().used) == (8, "1.0006 is far outside", 24)
    assert (made.current_study().sigma < 0.07, exported("verdict")) == (True, ("",))
    assert (load(table).doubts, made.current_study().used) == ([], 25)


def test_a_doubted_reading_can_be_confirmed():
    made, head = define(subgroup_size=2), "characteristic,subgroup,value,confirmed"
    make.load(measurements=f"{head}\nC,1,10,\nC,1,13,")
    assert made.current_study().used == 0
    assert make.load(measurements=f"{head}\nC,1,10,\nC,1,13,yes")[0].doubts == []
    assert made.current_study().used == 1


@pytest.mark.parametrize("together", [True, False])
def test_numbers_that_restart_each_day_are_different_subgroups(together):
    define(subgroup_size=2)
    days = [
        [f"C,{number},2025-03-0{day} 0{number}:0{at},10.{day}{number}{at}" for number in (1, 2) for at in (0, 1)]
        for day in (3, 4)
    ]
    for rows in [days[0] + days[1]] * 2 if together else [*days, *days]:
        make.load(measurements="\n".join(["characteristic,subgroup,taken_at,value", *rows]))
    assert list(Subgroup.objects.values_list("label", "readings", "version")) == [
        ("1", [10.31, 10.311], 1),
        ("2", [10.32, 10.321], 1),
        ("1 of 2025-03-04", [10.41, 10.411], 1),
        ("2 of 2025-03-04", [10.42, 10.421], 1),
    ]


def test_a_subgroup_that_is_gathered_over_days_stays_one():
    define(subgroup_size=2)
    make.load(measurements="characteristic,subgroup,taken_at,value\nC,1,2025-03-03,10\nC,1,2025-03-04,10.1")
    assert Subgroup.objects.get().readings == [10, 10.1]


@pytest.mark.parametrize(
    "sheet",
    [
        "characteristic,subgroup,value,value,value\nC,1,10.1,9.9,\nC,2,10,10.2,9.8",
        "Sample,1,2,3,Average\n1,10.1,9.9,,10\n2,10,10.2,9.8,10",
        "Date,Time,Reading 1,Reading 2,Reading 3,Mean\n2025-03-03,8:00,10.1,9.9,,\n2025-03-03,2:30 PM,10,10.2,9.8,",
    ],
)
def test_a_row_for_each_subgroup_loads(sheet):
    define(subgroup_size=3)
    make.load(measurements=sheet)
    assert list(Subgroup.objects.values_list("readings", flat=True)) == [[10.1, 9.9], [10, 10.2, 9.8]]
    assert "Time" not in sheet or f"{timezone.localtime(Subgroup.objects.last().taken_at):%d %H:%M}" == "03 14:30"


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("subgroup,x1,x2\n1,10,10.1\n1,10,10.2", "is that of row 2"),
        ("characteristic,subgroup,value\nC,1,-", "not a number"),
    ],
)
def test_a_sheet_that_could_be_misread_is_refused(sheet, cause):
    define(subgroup_size=2)
    with pytest.raises(Refused, match=cause):
        make.load(measurements=sheet)


def test_a_part_is_saved_whole_or_not_at_all_and_its_charts_split_by_machine(web, api):
    item = make.item()
    bore, length, _ = (
        characteristic(code, item=item, subgroup_size=2, lsl=1, usl=2) for code in ("BORE", "LONG", "SKIP")
    )
    page, url = web("inspector"), f"/quality/parts/{item.pk}/"

    def form(key, machine, *readings):
        names = [f"{one.pk}-reading_{at}" for one in (bore, length) for at in (1, 2)]
        return dict(zip(names, readings, strict=True)) | {"key": key, "machine": machine, "work_order": "W1"}

    assert "is blank" in page.post(url, form("a", "M1", 1.2, 1.4, 1.5, "")).text
    doubted = page.post(url, form("a", "M1", 1.2, 1.4, 1.5, 15))
    assert ("15 is far outside" in doubted.text, Subgroup.objects.count()) == (True, 0)
    for _ in range(2):
        page.post(url, form("a", "M1", 1.2, 1.4, 1.5, 15) | {"confirm": doubted.context["typed"]})
    body = {"machine": "M2", "subgroups": [{"characteristic": "BORE", "readings": [1.7, 1.9]}]}
    assert api("inspector").post("/api/v1/subgroups/part/", body, format="json").status_code == 201
    assert [one.subgroups.count() for one in Characteristic.objects.all()] == [2, 1, 0]
    streams = api("viewer").get(f"/api/v1/characteristics/{bore.pk}/split/?by=machine").json()
    assert [(one["name"], round(one["mean"], 6)) for one in streams] == [("M1", 1.3), ("M2", 1.8)]


def test_correcting_a_doubted_reading_takes_its_subgroup_back_in():
    made = define(subgroup_size=2)
    make.load(measurements="characteristic,subgroup,value\nC,1,10\nC,1,1.01")
    subgroup_correct(user=None, subgroup=Subgroup.objects.get(), version=1, readings=[10, 10.1], reason="A slip")
    assert made.current_study().used == 1


def test_the_list_shows_and_ranks_by_the_reports_own_verdict_and_follows_changes(web, api):
    skewed = stats.lognorm(0.6, scale=0.01)
    for code, table, limits in [
        ("A-GOOD", calm(stats.norm(10, 0.05)), {"lsl": 9.5, "usl": 10.5}),
        ("B-FEW", calm(stats.norm(10, 0.01), 3), {"lsl": 9.5, "usl": 10.5}),
        ("C-SKEWED", calm(skewed), {"usl": 0.05}),
    ]:
        characteristic(code, subgroup_size=5, rules="limits", **limits)
        load(table, code)
    Alert.objects.all().delete()

    def listed():
        rows = api("viewer").get("/api/v1/characteristics/ranking/").json()["results"]
        return [(row["characteristic"], row["state"], row["ppk"], row["cpk"] is None) for row in rows]

    assert listed() == [
        ("C-SKEWED", "not_capable", pytest.approx(0.04 / (skewed.ppf(0.99865) - 0.01), rel=0.02), False),
        ("B-FEW", "too_few_readings", None, True),
        ("A-GOOD", "capable", pytest.approx(0.5 / 0.15, rel=0.02), False),
    ]
    few = make.export("capability")[1]
    assert (few["verdict"], "No index from so few is sound" in few["warnings"]) == ("too_few_readings", True)
    make.load(characteristics="code,chart,usl\nA-GOOD,xbar_r,10.1")
    assert listed()[0][:2] == ("A-GOOD", "not_capable")
    assert web("viewer").get("/quality/?sort=-verdict").text.count("Not capable") == 2


def test_an_imported_exclusion_says_who_made_it_and_its_range_is_drawn():
    made = define(subgroup_size=2)
    rows = ["C,1,10,10.1,,", "C,2,10,10.3,Cold start,R. Diaz", "C,3,10,10.2,Dropped,", "C,4,10,10.1,,"]
    make.load(measurements="\n".join(["characteristic,subgroup,x1,x2,excluded,excluded_by", *rows]))
    report = capability_report(made, None)
    assert [change.who for change in changes(report)] == ["R. Diaz", "Not named in measurements.csv"]
    assert [point.spread.value for point in report.everything] == pytest.approx([0.1, 0.3, 0.2, 0.1])
