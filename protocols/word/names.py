"""Which fields a template names that do not exist, in every branch, whether a given job would take it or not."""

from typing import Any

from jinja2 import nodes

# A shape is data that stands for all data: a text, a dict of shapes, or a list of one shape. None may be anything.
Scope = dict[str, Any]
PICKING = ("first", "last")
KEEPING = ("list", "sort", "reverse", "unique", "select", "reject", "selectattr", "rejectattr", "default")
# These take a field's name first, and others take it as `attribute`.
NAMING = ("selectattr", "rejectattr", "groupby")


class Names:
    def __init__(self) -> None:
        self.unknown: dict[str, None] = {}

    def shape(self, node: nodes.Node, scope: Scope) -> Any:
        match node:
            case nodes.Name(ctx="load"):
                return scope[node.name] if node.name in scope else self._lacking(node)
            case nodes.Name():
                scope[node.name] = None
            case nodes.Getattr(attr=name) | nodes.Getitem(arg=nodes.Const(value=str(name))):
                return self._field(node, name, scope)
            case nodes.Getitem():
                whole = self.shape(node.node, scope)
                self.shape(node.arg, scope)
                return whole if isinstance(node.arg, nodes.Slice) else _item(whole)
            case nodes.Filter(node=nodes.Node() as source):
                whole = self.shape(source, scope)
                self._all(node, scope, "node")
                named = self._named(node, _item(whole))
                if node.name == "map":
                    return [named]
                return _item(whole) if node.name in PICKING else whole if node.name in KEEPING else None
            case nodes.Or():
                return _either(self.shape(node.left, scope), self.shape(node.right, scope))
            case nodes.CondExpr():
                self.shape(node.test, scope)
                return _either(self.shape(node.expr1, scope), node.expr2 and self.shape(node.expr2, scope))
            case nodes.For():
                inner = scope | {"loop": None}
                self._bind(node.target, _item(self.shape(node.iter, scope)), inner)
                self._all(node, inner, "target", "iter")
            case nodes.Assign():
                self._bind(node.target, self.shape(node.node, scope), scope)
            case nodes.Macro():
                scope[node.name] = None
                self._all(node, scope | {"caller": None})
            case _:
                self._all(node, scope)
        return None

    def _all(self, node: nodes.Node, scope: Scope, *skipped: str) -> None:
        for child in node.iter_child_nodes(exclude=skipped or None):
            self.shape(child, scope)

    def _bind(self, target: nodes.Node, shape: Any, scope: Scope) -> None:
        self.shape(target, scope)
        if isinstance(target, nodes.Name):
            scope[target.name] = shape

    def _field(self, node: nodes.Getattr | nodes.Getitem, name: str, scope: Scope) -> Any:
        owner = self.shape(node.node, scope)
        if isinstance(owner, dict) and name in owner:
            return owner[name]
        is_method = isinstance(owner, str) and hasattr(str, name)
        return self._lacking(node) if name.startswith("_") or not (owner is None or is_method) else None

    def _named(self, node: nodes.Filter, item: Any) -> Any:
        """Checks the fields that a filter takes from each item, and gives the shape of the last."""
        given = [each.value for each in node.kwargs if each.key == "attribute"] + node.args[: node.name in NAMING]
        found = None
        for text in (each.value for each in given if isinstance(each, nodes.Const) and isinstance(each.value, str)):
            for path in text.split(","):
                written: nodes.Node = nodes.Name(_written(node), "load")
                for name in path.split("."):
                    step = nodes.Getitem(written, nodes.Const(0), "load")
                    written = step if name.isdecimal() else nodes.Getattr(written, name, "load")
                found = self.shape(written, {_written(node): item})
        return found

    def _lacking(self, node: nodes.Node) -> Any:
        self.unknown[_written(node)] = None


def _item(shape: Any) -> Any:
    return shape[0] if isinstance(shape, list) else None


def _either(one: Any, other: Any) -> Any:
    """A stand-in, as in `points or range(5)`, takes the shape of what it stands for."""
    return one if other is None or one == other else other if one is None else None


def _written(node: nodes.Node) -> str:
    match node:
        case nodes.Name():
            return node.name
        case nodes.Getattr():
            return f"{_written(node.node)}.{node.attr}"
        case nodes.Getitem(arg=nodes.Const(value=key)):
            return f"{_written(node.node)}[{key!r}]"
        case nodes.Filter(node=nodes.Node() as source):
            return _written(source)
    return "…"
