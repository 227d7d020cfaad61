from quality.services.characteristics import characteristic_save
from quality.services.studies import study_freeze
from quality.services.subgroups import subgroup_add


def characteristic(code="BORE", **values):
    return characteristic_save(user=None, code=code, **{"chart": "xbar_r", "subgroup_size": 3} | values)


def add(to, *readings, **values):
    return subgroup_add(user=None, characteristic=to, readings=readings, **values)


def studied(code="BORE", count=12, **values):
    """Means that take turns at 1.148 and 1.152, each with a range of 0.02."""
    made = characteristic(code, **{"lsl": 1.1, "usl": 1.2} | values)
    for at in range(count):
        add(made, *([1.138, 1.148, 1.158] if at % 2 else [1.142, 1.152, 1.162]))
    return made


def freeze(made):
    study_freeze(user=None, characteristic=made, version=made.current_study().version)
    return made


def monitored(code="BORE", **values):
    return freeze(studied(code, **values))
