"""import-linter keeps the reading rooms from the services. This keeps them from writing by themselves."""

import ast

from tests.installation import ROOT

WRITES = {"create", "bulk_create", "get_or_create", "update_or_create", "bulk_update", "delete", "update", "atomic"}


def writes(source):
    calls = [node.func for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    methods = [call for call in calls if isinstance(call, ast.Attribute)]
    return [ast.unparse(call) for call in methods if call.attr in {*WRITES, "save"}]


def test_selectors_and_planning_call_nothing_that_writes():
    assert writes("Item.objects.filter(sku='A').update(name='')\nline.save()") != []
    files = [path for room in ("selectors", "planning") for path in ROOT.glob(f"[a-z]*/{room}/**/*.py")]
    assert len(files) > 80
    assert {str(path): found for path in files if (found := writes(path.read_text()))} == {}
