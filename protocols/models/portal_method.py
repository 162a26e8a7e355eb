from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel

# «Окружающая среда» in the portal's list of kinds of object.
ENVIRONMENT = 8
FITS_XS_INT = [MaxValueValidator(2**31 - 1)]


class PortalMethod(AuditedLabModel):
    """How a lab reports the protocols of a method to the accreditation service. Without a row, the defaults hold."""

    method = models.CharField(_("Method"), max_length=40)
    document_id = models.PositiveIntegerField(
        _("Id of the method's document (DocNameId)"), null=True, blank=True, validators=FITS_XS_INT
    )
    technique_id = models.PositiveIntegerField(
        _("Id of the technique (DocNameMethodikId)"), null=True, blank=True, validators=FITS_XS_INT
    )
    object_type_id = models.PositiveIntegerField(
        _("Id of the kind of object (TypeObjectId)"), default=ENVIRONMENT, validators=FITS_XS_INT
    )
    object_name = models.CharField(_("The object, as the scope of accreditation words it"), max_length=500, blank=True)
    governing_only = models.BooleanField(_("Report only the governing point"), default=False)

    class Meta:
        verbose_name = _("A method in the state report")
        constraints = [models.UniqueConstraint(fields=["lab", "method"], name="one_portal_row_per_method")]

    def __str__(self) -> str:
        return self.method
