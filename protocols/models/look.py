"""A lab's own look: the form of its protocols, and its Word templates."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel


class Letterhead(AuditedLabModel):
    """Every field adds to a protocol or renames a heading. None can take away what a protocol must hold."""

    class LogoPlace(models.TextChoices):
        BESIDE = "beside", _("Beside the laboratory's name")
        ABOVE = "above", _("Across the top of the page")

    logo = models.ForeignKey("labs.StoredFile", models.PROTECT, null=True, related_name="+", verbose_name=_("Logo"))
    logo_place = models.CharField(_("Place of the logo"), max_length=6, choices=LogoPlace, default=LogoPlace.BESIDE)
    lines_above = models.TextField(_("Lines above the laboratory's name"), max_length=400, blank=True)
    lines_below = models.TextField(_("Lines under its details"), max_length=600, blank=True)
    title = models.CharField(_("Title of the protocol"), max_length=100, blank=True)
    subtitle = models.CharField(_("Line under the title"), max_length=200, blank=True)
    form_code = models.CharField(_("Form code"), max_length=80, blank=True)
    statements = models.TextField(_("Standing statements"), max_length=2000, blank=True)
    author_signs = models.BooleanField(_("Add a signature line for the protocol's author"), default=False)
    signature_lines = models.TextField(_("Further signature lines"), max_length=600, blank=True)

    class Meta:
        verbose_name = _("Letterhead")
        constraints = [models.UniqueConstraint(fields=["lab"], name="one_letterhead_a_lab")]

    def __str__(self) -> str:
        return self.form_code or self.title or self.lab.name


class WordTemplate(AuditedLabModel):
    name = models.CharField(_("Name"), max_length=100)
    file = models.ForeignKey("labs.StoredFile", models.PROTECT, related_name="+", verbose_name=_("File"))

    class Meta:
        verbose_name = _("Word template")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["lab", "name"], name="word_template_name_once")]

    def __str__(self) -> str:
        return self.name
