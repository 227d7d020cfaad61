import pytest

from assembly.models import Line
from tests import make

# Thomopoulos, example 9.1.
TWELVE = """
line,task,time,predecessors,parts
K,1,1.2,,1
K,2,4.0,1,
K,3,3.0,1,2
K,4,2.4,2 3,3
K,5,1.3,3,4
K,6,3.0,3,5 6
K,7,1.2,5 6,
K,8,1.2,6,7
K,9,3.4,6,
K,10,1.1,4,8
K,11,2.6,8 9,9
K,12,7.1,7 10,10
"""


def twelve_line():
    make.load(assembly_tasks=TWELVE)
    return Line.objects.get(code="K")


def mixed_line():
    """The elements that Thomopoulos's table 9.3 shows, with example 9.2's mix."""
    make.load(
        assembly_lines="code,shift_minutes\nZ,450",
        assembly_models="line,model,units_per_shift\nZ,A,50\nZ,B,30\nZ,C,20",
        assembly_tasks="""
            line,task,time,models,parts
            Z,1,2.4,,BOLT*4 LID@B
            Z,2,1.0,A B,
            Z,3,3.6,A C,CLIP
            Z,4,2.6,B C,
            Z,5,5.1,A,
            Z,62,4.0,A B C,
        """,
    )
    return Line.objects.get(code="Z")


@pytest.fixture
def twelve(db):
    return twelve_line()


@pytest.fixture
def mixed(db):
    return mixed_line()


@pytest.fixture
def to_order(db):
    make.load(
        assembly_lines="code,shift_minutes,units_per_shift\nT,450,6",
        assembly_options="line,feature,option,share\nT,roof,sun,0.25\nT,roof,rack,0.15\nT,tow,bar,0.5",
        assembly_tasks="""
            line,task,time,predecessors,option
            T,body,40,,
            T,cut,20,body,roof
            T,glass,16,cut,roof=sun
            T,hitch,30,body,tow
            T,wash,25,glass hitch,
        """,
        assembly_jobs="""
            line,job,due_on,options
            T,late,2026-03-09,
            T,J1,2026-03-02,tow=bar roof=sun
            T,J2,2026-03-02,tow=bar roof=sun
            T,J3,2026-03-03,TOW=BAR
            T,J4,2026-03-03,
            T,J5,2026-03-04,
            T,J6,2026-03-04,
        """,
    )
    return Line.objects.get(code="T")
