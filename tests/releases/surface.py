"""Prints, as JSON, what the Fillrate on the path offers to programs. It runs under every release, old and new."""

import importlib
import inspect
import json
import pkgutil
import re
import sys
from pathlib import Path

import django


def _default(value):
    return re.sub(r" at 0x\w+", "", repr(value))


def commands():
    from django.core.management import BaseCommand, get_commands, load_command_class

    djangos = {action.dest for action in BaseCommand().create_parser("", "")._actions}
    found = {}
    for name, app in get_commands().items():
        if app == "fillrate":
            actions = load_command_class(app, name).create_parser("fillrate", name)._actions
            own = [action for action in actions if action.dest not in djangos]
            places = [action for action in own if not action.option_strings]
            found[name] = {
                word: {
                    "required": action.required,
                    "takes": str(action.nargs),
                    "default": _default(action.default),
                    "choices": action.choices and list(action.choices),
                }
                for action in own
                for word in action.option_strings or [f"argument {places.index(action) + 1}"]
            }
    return found


def _fields(schema, components, path="", seen=()):
    """A schema as a flat table: each field's path, type, choices and whether it is always there."""
    if reference := schema.get("$ref"):
        known = components[reference.rsplit("/", 1)[1]]
        return {} if reference in seen else _fields(known, components, path, (*seen, reference))
    found = {}
    for part in [*schema.get("allOf", []), *schema.get("oneOf", [])]:
        found |= _fields(part, components, path, seen)
    if "type" in schema:
        found[path] = {"takes": schema["type"], "choices": schema.get("enum"), "required": False}
    if "items" in schema:
        found |= _fields(schema["items"], components, f"{path}[]", seen)
    for name, part in schema.get("properties", {}).items():
        found |= _fields(part, components, f"{path}.{name}", seen)
        found.setdefault(f"{path}.{name}", {})["required"] = name in schema.get("required", [])
    return found


def routes():
    from drf_spectacular.generators import SchemaGenerator

    schema = SchemaGenerator().get_schema(public=True)
    components, asked, answered = schema["components"]["schemas"], {}, {}
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            asked[route] = {
                f"?{one['name']}": _fields(one["schema"], components).get("", {}) | {"required": "required" in one}
                for one in operation.get("parameters", [])
            }
            for form in operation.get("requestBody", {}).get("content", {}).values():
                asked[route] |= _fields(form["schema"], components, "body")
            answered[route] = {
                name: {"takes": field.get("takes")}
                for status, response in operation["responses"].items()
                for form in response.get("content", {"": {"schema": {"type": "nothing"}}}).values()
                for name, field in _fields(form["schema"], components, status).items()
            }
    return asked, answered


def pages(patterns, prefix="/"):
    for pattern in patterns:
        path = prefix + re.sub(r"\(\?P<.*?\)|<.*?>", "*", str(pattern.pattern)).strip("^$")
        if not hasattr(pattern, "url_patterns"):
            yield path
        elif pattern.namespace not in ("admin", "api"):
            yield from pages(pattern.url_patterns, path)


def tables():
    # The registry is internal, and lies elsewhere in format 1.
    module = sys.modules.get("common.tables.base") or sys.modules["common.documents.tables.base"]
    return {name: _columns(table) for name, table in module.TABLES.items()}


def _columns(table):
    columns = {column.name: {"place": at, "required": bool(column.required)} for at, column in enumerate(table.columns)}
    return columns | ({"(imported)": {}} if table.importable else {})


def _parameters(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return {}
    return {
        one.name: {
            "place": None if one.kind in (one.KEYWORD_ONLY, one.VAR_KEYWORD) else at,
            "required": one.default is one.empty and one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD),
            "default": None if one.default is one.empty else _default(one.default),
        }
        for at, one in enumerate(parameters)
    }


def methods(root):
    """Public functions and classes. `defined` are those that a module makes itself, and so promises."""
    found, defined = {}, []
    for folder in root.glob("*/methods"):
        for entry in pkgutil.walk_packages([str(folder)], f"{folder.parent.name}.methods."):
            module = importlib.import_module(entry.name)
            for name, value in vars(module).items():
                if name.startswith("_") or not (inspect.isfunction(inspect.unwrap(value)) or inspect.isclass(value)):
                    continue
                own = {f"{entry.name}.{name}": _parameters(value)}
                if inspect.isclass(value) and ".methods." in value.__module__:
                    for member, kept in inspect.getmembers(value):
                        if not member.startswith("_"):
                            own[f"{entry.name}.{name}.{member}"] = _parameters(kept) if inspect.isroutine(kept) else {}
                found |= own
                defined += own if value.__module__ == entry.name else []
    return found, defined


if __name__ == "__main__":
    django.setup()
    from django.urls import get_resolver

    import fillrate

    root = Path(fillrate.__file__).parent.parent
    (asked, answered), (functions, defined) = routes(), methods(root)
    offered = {
        "commands": commands(),
        "requests": asked,
        "answers": answered,
        "pages": {path: {} for path in pages(get_resolver().url_patterns)},
        "tables": tables(),
        "methods": functions,
    }
    print(json.dumps({"root": str(root), "offered": offered, "defined": defined}))
