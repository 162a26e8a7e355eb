from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from labs.errors import Refused
from labs.forms.base import time_zone_field
from labs.models import writing
from measurements.directory.fields import NumberField, label_of
from measurements.directory.services import set_plan
from measurements.directory.tables import RowForm, TablesForm
from measurements.models import Site, SitePoint
from measurements.uploads import MAX_IMAGE_MB, MAX_IMAGE_MEGAPIXELS, PLAN_TYPES, put_image


class PointForm(RowForm):
    max_rows = 100

    name = forms.CharField(label=label_of(SitePoint, "name"), max_length=40)
    description = forms.CharField(label=label_of(SitePoint, "description"), max_length=300, required=False)
    height_m = NumberField(0, 500, label=label_of(SitePoint, "height_m"))


class SiteForm(TablesForm):
    row_forms = {"points": PointForm}

    time_zone = time_zone_field(help_text=_("Measurement times are entered by the site's clock."))
    new_plan = forms.FileField(
        label=_("Plan"),
        required=False,
        widget=forms.FileInput({"accept": PLAN_TYPES}),
        help_text=format_lazy(
            _(
                "PNG, JPEG, HEIC, WebP or PDF, up to {size} MB and {pixels} megapixels. "
                "Sessions already started keep their plan."
            ),
            size=MAX_IMAGE_MB,
            pixels=MAX_IMAGE_MEGAPIXELS,
        ),
    )
    plan_page = forms.IntegerField(label=_("Page, if the PDF has several"), required=False, min_value=1)
    remove_plan = forms.BooleanField(label=_("Remove the plan"), required=False)

    class Meta:
        model = Site
        fields = ["name", "address", "description", "time_zone"]
        widgets = {"description": forms.Textarea({"rows": 3})}

    def commit(self) -> bool:
        saved = super().commit()
        if not saved and self.files.get("new_plan") and "new_plan" not in self.errors:
            self.add_error("new_plan", _("Choose the file again: a browser does not keep it after an error."))
        return saved

    def write(self) -> None:
        upload: Any = self.cleaned_data["new_plan"]
        try:
            plan = upload and put_image(upload, "plans", self.cleaned_data["plan_page"])
        except Refused as refusal:
            self.add_error("new_plan", str(refusal))
            raise Refused from None
        with writing():
            super().write()
            if plan or self.cleaned_data["remove_plan"]:
                set_plan(self.instance, plan)
