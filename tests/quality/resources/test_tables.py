import pytest
from pytest import approx

from common.documents.tables.frame import ImportRefused
from quality.models import Alert, Characteristic, Correction, Study, Subgroup
from quality.services.studies import study_start, subgroup_exclude
from tests import make
from tests.quality.build import add, freeze, studied

pytestmark = pytest.mark.django_db
ONE = "code,chart,lsl,usl\nX,individuals,0,20"
HEAD = "characteristic,subgroup,value,phase\n"
ROWS = HEAD + "X,c,10,study\nX,a,12,study\nX,b,11,study\nX,z,19,monitor"


def test_points_and_capability_export_straight_after_an_import():
    make.load(characteristics=ONE, measurements=ROWS)

    points, sigma = make.export("chart_points"), 1.5 / 1.128379
    assert [(p["subgroup"], p["signals"]) for p in points] == [("c", ""), ("a", ""), ("b", ""), ("z", "beyond_limits")]
    assert [float(points[3][name]) for name in ("center", "ucl")] == approx([11, 11 + 3 * sigma])
    [row] = make.export("capability")
    expected = {"mean": 11, "sigma": sigma, "cp": 20 / 6 / sigma, "cpk": 3 / sigma, "pp": 20 / 6, "ppk": 3}
    assert {name: float(row[name]) for name in expected} == approx(expected)
    assert Alert.objects.get().subgroup.label == "z"


def test_importing_again_changes_nothing_and_time_orders_the_subgroups():
    text = "characteristic,subgroup,value,taken_at\nX,1,10,2026-01-02 08:00\nX,2,12,2026-01-01 08:00"
    make.load(characteristics=ONE, measurements=text)
    assert [(o.new, o.changed) for o in make.load(characteristics=ONE, measurements=text)] == [(0, 0), (0, 0)]
    assert [point["subgroup"] for point in make.export("chart_points")] == ["2", "1"]
    assert Study.objects.get().frozen_at is None


def test_an_export_imports_back_with_its_versions_and_exclusions():
    bore = studied(name="=1+1")
    subgroup_exclude(user=None, subgroup=bore.subgroups.first(), cause="Cold")
    add(freeze(bore), 1.18, 1.19, 1.19, lot="L1")
    study_start(user=None, characteristic=bore, reason="New tool")
    add(bore, 1.17, 1.18, 1.19)
    files = {name: make.command("export", name) for name in ("characteristics", "measurements")}
    points = make.export("chart_points")

    assert [(o.new, o.changed) for o in make.load(**files)] == [(0, 0), (0, 0)]
    for model in Alert, Subgroup, Characteristic:
        model.objects.all().delete()
    make.load(**files)
    assert make.export("chart_points") == points
    assert Characteristic.objects.get().name == "=1+1"


def test_a_file_replaces_a_subgroup_but_never_moves_a_managers_limits():
    bore = freeze(studied())
    [outcome] = make.load(measurements="characteristic,subgroup,value\nBORE,1,1.1\nBORE,1,1.1\nBORE,1,1.11")
    assert Correction.objects.get().old_readings == [1.142, 1.152, 1.162]
    assert bore.current_study().center == approx(1.15)
    assert "stay as a manager froze them" in str(outcome.warnings[0])


def test_later_files_monitor_mend_or_restudy():
    make.load(characteristics=ONE, measurements=ROWS)
    make.load(measurements="characteristic,subgroup,value\nX,y,18")
    assert Study.objects.get().center == 11
    make.load(measurements=ROWS.replace("X,a,12", "X,a,15"))
    assert Study.objects.get().center == 12
    make.load(measurements=HEAD + "X,n1,4,study\nX,n2,6,study")
    assert list(Study.objects.values_list("number", "current", "center")) == [(2, True, 5), (1, False, 12)]


def test_replace_leaves_out_what_the_file_lacks_until_it_is_back():
    make.load(characteristics=ONE, measurements=ROWS)
    assert make.load(replace=True, measurements=ROWS.replace("X,a,12,study\n", ""))[0].closed == 1
    assert (Study.objects.get().center, len(make.export("measurements"))) == (10.5, 3)
    make.load(measurements=ROWS)
    assert Study.objects.get().center == 11


def test_a_fractional_size_sets_its_own_limits():
    make.load(
        characteristics="code,chart\nX,u", measurements="characteristic,subgroup,value,size\nX,1,10,2.5\nX,2,16,4"
    )
    assert [float(p["ucl"]) for p in make.export("chart_points")] == approx([4 + 3 * 1.6**0.5, 7])


@pytest.mark.parametrize(
    ("chart", "rows", "words"),
    [
        ("p", "X,1,6,5", "6 defectives among 5"),
        ("p", "X,1,6,", "Give the size"),
        ("c", "X,1,1.5,", "whole number"),
        ("individuals", "X,1,1,\nX,1,2,", "one value, not 2"),
        ("xbar_r", "X,1,,", "value"),
    ],
)
def test_bad_rows_are_named_and_nothing_is_stored(chart, rows, words):
    with pytest.raises(ImportRefused, match=f"row 2.*{words}"):
        make.load(characteristics=f"code,chart\nX,{chart}", measurements=f"characteristic,subgroup,value,size\n{rows}")
    assert not Characteristic.objects.exists()
