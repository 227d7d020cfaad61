"""What a release offered to programs is still offered."""

import json
from pathlib import Path

import pytest

from tests.installation import ROOT, Installation


def surface(code, home):
    found = json.loads(Installation(home, code=code).script(Path(__file__).with_name("surface.py")))
    assert Path(found["root"]) == code
    return found


def _changes(then, now):
    for fact in ("takes", "place", "default"):
        if then.get(fact) is not None and then[fact] != now.get(fact):
            yield f"had {fact} {then[fact]}, and has {now.get(fact)}"
    if now.get("required") and not then.get("required"):
        yield "is now required"
    if now.get("choices") and not (then.get("choices") and set(then["choices"]) <= set(now["choices"])):
        yield "takes fewer choices"


def breaks(then, now):
    """Each way in which a caller of `then` would fail on `now`. Both give the parts of each thing by name."""
    for name, parts in then.items():
        if name not in now:
            yield f"{name} is gone"
            continue
        for part, facts in parts.items():
            changes = _changes(facts, now[name][part]) if part in now[name] else ["is gone"]
            yield from (f"{name}: {part} {change}" for change in changes)
        for part in now[name].keys() - parts.keys():
            inside_a_new_part = "." in part and part.rsplit(".", 1)[0] not in parts
            if now[name][part].get("required") and not inside_a_new_part:
                yield f"{name}: {part} is new and required"


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return surface(ROOT, tmp_path_factory.mktemp("home"))["offered"]


@pytest.fixture(scope="module")
def promised(release, tmp_path_factory):
    found = surface(release, tmp_path_factory.mktemp("home"))
    return found["offered"] | {"methods": {name: found["offered"]["methods"][name] for name in found["defined"]}}


@pytest.mark.parametrize("kind", ["commands", "requests", "answers", "pages", "tables", "methods"])
def test_all_that_was_offered_still_is(promised, today, kind):
    assert len(promised[kind]) >= 10
    assert list(breaks(promised[kind], today[kind])) == []


@pytest.mark.parametrize(
    ("now", "said"),
    [
        ({}, "f is gone"),
        ({"f": {}}, "f: x is gone"),
        ({"f": {"x": {"place": 1}}}, "f: x had place 0, and has 1"),
        ({"f": {"x": {"place": 0, "required": True}}}, "f: x is now required"),
        ({"f": {"x": {"place": 0, "choices": ["a"]}}}, "f: x takes fewer choices"),
        ({"f": {"x": {"place": 0}, "y": {"required": True}}}, "f: y is new and required"),
    ],
)
def test_each_kind_of_break_is_noticed(now, said):
    assert list(breaks({"f": {"x": {"place": 0, "choices": ["a", "b"]}}}, now)) == [said]
