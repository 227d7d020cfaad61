from datetime import date

import pytest

from assembly.models import Line
from assembly.selectors.design import Design
from assembly.services.sequences import jobs_sequence
from common.documents.tables.frame import ImportRefused
from tests import make

TABLES = ["assembly_lines", "assembly_models", "assembly_options", "assembly_tasks", "assembly_jobs"]


@pytest.mark.parametrize(
    "rows, row, column, words",
    [
        ("K,a,1,c,\nK,b,1,a,\nK,c,1,b,\nK,d,1,,", 4, "predecessors", "loop: a → b → c → a"),
        ("K,a,1,a,", 2, "predecessors", "loop: a → a"),
        ("K,a,1,,\nK,b,1,a ghost,", 3, "predecessors", "b follows ghost, which is not on this line"),
        ("K,a,1,,\nK,A,2,,", 3, "task", "A is on this line twice"),
        ("K,a b,1,,", 2, "task", "has a space"),
        ("K,a,-1,,\nK,b,1,a,", 2, "time", "at least 0"),
        ("K,a,1,,3\nK,b,1,a,\nK,c,1,b,2", 4, "station", "c is pinned to station 2, but it follows a"),
    ],
)
def test_an_unsound_line_is_refused_by_row_and_the_stored_one_stays(twelve, rows, row, column, words):
    with pytest.raises(ImportRefused) as refusal:
        make.load(assembly_tasks=f"line,task,time,predecessors,station\n{rows}")

    (problem,) = refusal.value.problems
    assert (problem.row, problem.column) == (row, column) and words in problem.message
    assert twelve.elements.count() == 12


def test_an_export_imports_back_and_changes_nothing(twelve, mixed, to_order):
    exported = {table: make.command("export", table) for table in TABLES}
    versions = list(Line.objects.values_list("version"))

    outcomes = make.load(replace=True, **exported)

    assert [(o.new, o.changed, o.closed) for o in outcomes] == [(0, 0, 0)] * 5
    assert list(Line.objects.values_list("version")) == versions
    Line.objects.all().delete()
    make.load(**exported)
    assert {table: make.command("export", table) for table in TABLES} == exported


def test_a_file_replaces_the_lines_it_names_and_leaves_absent_columns(twelve, mixed):
    (outcome,) = make.load(assembly_tasks='line,task,time,predecessors\nk,1,9,\nk,3,3,1\nk,new,1,"1, 3"')

    assert (outcome.new, outcome.closed) == (1, 10)
    assert list(twelve.elements.values_list("code", "time", "parts")) == [("1", 9, "1"), ("3", 3, "2"), ("new", 1, "")]
    assert Design.of(twelve).before == [[], [0], [0, 1]]
    assert mixed.elements.count() == 6


def test_replace_retires_an_imported_line_that_the_file_lacks_and_revives_it(twelve):
    Line.objects.create(code="by hand")
    exported = make.command("export", "assembly_tasks")

    make.load(replace=True, assembly_tasks="line,task,time\nN,a,1")
    assert set(Line.objects.filter(active=True).values_list("code", flat=True)) == {"by hand", "N"}
    make.load(replace=True, assembly_tasks=exported)
    assert set(Line.objects.filter(active=True).values_list("code", flat=True)) == {"by hand", "K"}


def test_models_named_only_by_elements_have_equal_shares_and_go_with_them(db):
    make.load(assembly_tasks="line,task,time,models\nM,a,3,X\nM,b,3,y Z\nM,c,3,")
    assert Design.of(Line.objects.get()).times == [1, 2, 3]

    make.load(assembly_tasks="line,task,time,models\nM,a,3,X\nM,b,3,Y")
    assert Design.of(Line.objects.get()).times == [1.5, 1.5]


@pytest.mark.parametrize(
    "table, text, words",
    [
        ("assembly_options", "line,feature,option,share\nT,roof,sun,0.7\nT,roof,rack,0.4", "add up to 1.1"),
        ("assembly_tasks", "line,task,time,option\nT,a,1,roof=gold", "option roof=gold, which this line does not have"),
        ("assembly_jobs", "line,job,options\nT,J,roof=sun roof=rack", "two options of feature roof"),
        ("assembly_jobs", "line,job,options\nT,J,roof", "feature=option"),
        ("assembly_jobs", "line,job,model\nT,J,A", "model A, which this line does not have"),
    ],
)
def test_unknown_or_clashing_options_are_refused(to_order, table, text, words):
    with pytest.raises(ImportRefused, match=words):
        make.load(**{table: text})


def test_options_in_use_and_sequenced_jobs_outlast_a_file_that_lacks_them(to_order):
    jobs_sequence(user=None, line=to_order, day=date(2026, 3, 2), jobs=["J4"])

    options, _ = make.load(
        assembly_options="line,feature,option,share\nT,tow,bar,0.4\nT,roof,soft,0.1", assembly_jobs="line,job\nT,J9"
    )

    assert [str(option) for option in to_order.options.all()] == ["roof=sun", "roof=soft", "tow=bar"]
    assert "still uses roof=sun" in options.warnings[0].message
    assert [job.code for job in to_order.jobs.all()] == ["J4", "J9"]
