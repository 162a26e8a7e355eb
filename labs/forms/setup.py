"""The first page of a new lab."""

from typing import Any

from labs.forms.lab import SetupForm
from labs.models import Lab

# What every protocol prints of its lab.
DETAILS = ("legal_name", "address", "phone", "accreditation_number")


class FoundingForm(SetupForm):
    """The details may be left for later."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update({name: Lab._meta.get_field(name).formfield() for name in DETAILS})  # type: ignore[union-attr,misc]
        self.fields["lab_name"].widget.attrs["autofocus"] = True
        self.order_fields(["lab_name", *DETAILS, "time_zone", "name", "post", "email"])

    def lab_details(self) -> dict[str, str]:
        given = {name: self.cleaned_data[name] for name in ("time_zone", *DETAILS) if self.cleaned_data[name]}
        return {"name": self.cleaned_data["lab_name"], **given}
