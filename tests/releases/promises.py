"""What a release promises to programs, as sets of short statements that a later release must still make."""

import argparse
import ast
from hashlib import sha256
from importlib import import_module
from unittest import mock

from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator

from noiselab.cli import COMMANDS
from tests.versions.pinning import FOLDER as PINS

APPS = ("noiselab", "labs", "measurements", "protocols")


def openapi():
    return SchemaGenerator().get_schema(public=True)


def api_promises(schema):
    """Returns what the API offers, which may only grow, and what it demands, which may only shrink where it stood."""
    offers, demands = set(), set()

    def walk(node, where, is_input, trail=()):
        if name := node.get("$ref", "").rpartition("/")[2]:
            if name not in trail:
                walk(schema["components"]["schemas"][name], where, is_input, (*trail, name))
            return
        offers.add(where)
        if "type" in node:
            offers.add(f"{where} is {node['type']}")
        offers.update(f"{where} may be {value!r}" for value in node.get("enum", ()))
        for key in node.get("required", ()):
            if is_input:
                demands.add((where, key))
            else:
                offers.add(f"{where} always has {key}")
        for key, inner in node.get("properties", {}).items():
            walk(inner, f"{where}.{key}", is_input, trail)
        for inner in (*node.get("allOf", ()), *node.get("oneOf", ()), *node.get("anyOf", ())):
            walk(inner, where, is_input, trail)
        if "items" in node:
            walk(node["items"], f"{where}[]", is_input, trail)

    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            call = f"{method.upper()} {path}"
            offers.add(call)
            for parameter in operation.get("parameters", ()):
                walk(parameter.get("schema", {}), f"{call} {parameter['in']} {parameter['name']}", True)
                if parameter.get("required"):
                    demands.add((call, parameter["name"]))
            for status, body in {"request": operation.get("requestBody", {}), **operation["responses"]}.items():
                for kind, content in body.get("content", {}).items():
                    walk(content.get("schema", {}), f"{call} {status} {kind}", status == "request")
    return offers, demands


def command_promises():
    offers, demands = set(), set()
    own = [name for name, app in get_commands().items() if app in APPS]
    parsers = {name: load_command_class(get_commands()[name], name).create_parser("noiselab", name) for name in own}
    for name, parser in (parsers | {name: _parser_of(name) for name in COMMANDS}).items():
        offers.add(name)
        for place, action in enumerate(action for action in parser._actions if not action.option_strings):
            offers.add(f"{name} argument {place}")
            if action.required:
                demands.add((name, f"argument {place}"))
        for action in parser._actions:
            for flag in action.option_strings:
                offers.add(f"{name} {flag}{'' if action.nargs == 0 else ' VALUE'}")
                offers.update(f"{name} {flag} {choice}" for choice in action.choices or ())
                if action.required:
                    demands.add((name, flag))
    return offers, demands


def _parser_of(name):
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit) as parse:
        try:
            import_module(f"noiselab.commands.{name}").main([])
        except SystemExit:
            return parse.call_args.args[0]


def routes(patterns=None, prefix=""):
    """The pages' addresses are in bookmarks, emails and printed QR codes."""
    found = set()
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + str(pattern.pattern)
        found |= routes(pattern.url_patterns, address) if isinstance(pattern, URLResolver) else {address}
    return found


def broken(old, new):
    """The old promises that are gone, and the new demands on calls that existed."""
    (offers, demands), (offers_now, demands_now) = old, new
    added = {tuple(demand) for demand in demands_now} - {tuple(demand) for demand in demands}
    return sorted({*offers} - {*offers_now}) + sorted(
        f"{where} now needs {key}" for where, key in added if where in offers
    )


def modules(root):
    """Each module of the four apps, with the public functions, classes and constants that it defines."""
    found = {}
    for path in sorted(path for app in APPS for path in (root / app).rglob("*.py")):
        parts = path.relative_to(root).with_suffix("").parts
        if "migrations" in parts or parts[-1] == "__main__":
            continue
        names = set()
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                names.add(node.name)
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                names.update(n.id for target in targets for n in ast.walk(target) if isinstance(n, ast.Name))
            elif isinstance(node, ast.ImportFrom) and parts[-1] == "__init__" and node.module.startswith(APPS):
                names.update(alias.asname or alias.name for alias in node.names)
        found[".".join(parts).removesuffix(".__init__")] = sorted(name for name in names if name[0] != "_")
    return found


def calculations():
    """For each file of pinned results, its length and hash: a later release may only add to its end."""
    contents = {path.relative_to(PINS).as_posix(): path.read_bytes() for path in sorted(PINS.glob("*/*.jsonl"))}
    return {name: [len(content), sha256(content).hexdigest()] for name, content in contents.items()}
