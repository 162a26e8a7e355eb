"""The lab that the running request or task belongs to, and the manager that confines every query to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from django.core.exceptions import FullResultSet
from django.db import models

if TYPE_CHECKING:
    # The type stubs resolve this to AUTH_USER_MODEL, which stands a layer above.
    from django.contrib.auth.models import _User as Member

M = TypeVar("M", bound=models.Model)


class ScopeError(RuntimeError):
    """Code touched a lab's data without saying which lab it works for."""


@dataclass(frozen=True)
class Scope:
    lab_id: int | None
    actor: "Member | None" = None


_scope: ContextVar[Scope | None] = ContextVar("scope", default=None)


@contextmanager
def _entered(scope: Scope | None) -> Iterator[None]:
    token = _scope.set(scope)
    try:
        yield
    finally:
        _scope.reset(token)


def in_lab(lab_id: int) -> Any:
    """Work for a lab as the system itself."""
    return _entered(Scope(lab_id))


def acting_as(member: "Member") -> Any:
    """Work for a member's lab; the audit trail names the member."""
    return _entered(Scope(member.lab_id, member))


def all_labs() -> Any:
    """Read across labs: for log-in, look-ups by token, sweeps and the operator's commands."""
    return _entered(Scope(None))


def no_lab() -> Any:
    return _entered(None)


def current_lab_id() -> int:
    scope = _scope.get()
    if scope is None or scope.lab_id is None:
        raise ScopeError("No lab is in scope.")
    return scope.lab_id


def current_actor() -> "Member | None":
    scope = _scope.get()
    return scope.actor if scope else None


class InScope(models.Lookup):
    """`lab_id = <the lab in scope>`, read when the query runs, so a queryset made at import time is safe too."""

    lookup_name = "in_scope"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        if _scope.get() == Scope(None):
            raise FullResultSet
        column, params = self.process_lhs(compiler, connection)
        return f"{column} = %s", (*params, current_lab_id())


class ScopedManager(models.Manager[M]):
    def get_queryset(self) -> models.QuerySet[M]:
        return super().get_queryset().filter(InScope(models.F("lab_id"), None))
