from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models.base import LabModel


class StoredFile(LabModel):
    """A file in the store. It never changes and is never removed, so snapshots can refer to it."""

    path = models.CharField(max_length=200, unique=True)
    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    width = models.PositiveIntegerField(null=True)
    height = models.PositiveIntegerField(null=True)
    # Set on uploads known to be byte for byte what was sent. Release 1.0.0 re-encoded some pictures, and kept no note.
    is_original = models.BooleanField(default=False, db_default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("File")

    def __str__(self) -> str:
        return self.name

    @property
    def is_image(self) -> bool:
        return self.width is not None
