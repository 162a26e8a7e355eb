"""Base classes: a row that belongs to a lab, and one whose every change reaches the audit trail."""

from typing import Any, ClassVar, Self

from django.db import models

from labs.models.audit import record, writing
from labs.scope import ScopedManager, ScopeError, current_lab_id

HIDDEN = "•••"


class LabModel(models.Model):
    lab = models.ForeignKey("labs.Lab", models.PROTECT, related_name="+", editable=False)

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        self.lab_id = self.lab_id or current_lab_id()
        if self.lab_id != current_lab_id():
            raise ScopeError(f"{self._meta.label} belongs to another lab.")
        super().save(**kwargs)


class Audited(models.Model):
    """`save` and `delete` record old and new values. A queryset's `update` and `delete` do not: avoid them."""

    audit_skips: ClassVar[tuple[str, ...]] = ()
    audit_hides: ClassVar[tuple[str, ...]] = ()
    # Sheets choose from these rows, and keep them in memory until the lab's `directory_stamp` changes.
    in_directory: ClassVar[bool] = False

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        with writing():
            old = self._stored()
            super().save(**kwargs)
            if changes := self._changes(old, self._stored()):
                record("changed" if old else "created", self, changes)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with writing():
            record("deleted", self, self._changes(self._stored(), {}))
            return super().delete(*args, **kwargs)

    def _stored(self) -> dict[str, Any]:
        skipped = {"id", "lab", *self.audit_skips}
        names = [field.name for field in self._meta.concrete_fields if field.name not in skipped]
        return (self.pk and type(self)._base_manager.filter(pk=self.pk).values(*names).first()) or {}

    def _changes(self, old: dict[str, Any], new: dict[str, Any]) -> dict[str, list[Any]]:
        pairs = {name: [old.get(name), new.get(name)] for name in old or new}
        return {
            name: [HIDDEN, HIDDEN] if name in self.audit_hides else pair
            for name, pair in pairs.items()
            if pair[0] != pair[1] and any(value not in (None, "") for value in pair)
        }


class AuditedLabModel(Audited, LabModel):
    class Meta:
        abstract = True
