"""Which fields a template names that do not exist, in every branch, whether a given job would take it or not."""

from typing import Any

from jinja2 import nodes

# A shape is data that stands for all data: a text, a dict of shapes, or a list of one shape. None may be anything.
Scope = dict[str, Any]
PICKING = ("first", "last")
KEEPING = ("list", "sort", "reverse", "unique", "selectattr", "rejectattr")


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
                return _item(whole) if node.name in PICKING else whole if node.name in KEEPING else None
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

    def _lacking(self, node: nodes.Node) -> Any:
        self.unknown[_written(node)] = None


def _item(shape: Any) -> Any:
    return shape[0] if isinstance(shape, list) else None


def _written(node: nodes.Node) -> str:
    match node:
        case nodes.Name():
            return node.name
        case nodes.Getattr():
            return f"{_written(node.node)}.{node.attr}"
        case nodes.Getitem(arg=nodes.Const(value=key)):
            return f"{_written(node.node)}[{key!r}]"
    return "…"
