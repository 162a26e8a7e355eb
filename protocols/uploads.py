"""The form field for a signature, a certificate or a PDF to be checked."""

from typing import Any

from django import forms
from django.utils.translation import gettext


class LimitedFileField(forms.FileField):
    def __init__(self, *, max_bytes: int, accept: str, **options: Any) -> None:
        self.max_bytes = max_bytes
        super().__init__(widget=forms.FileInput({"accept": accept}), **options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.size > self.max_bytes:
            raise forms.ValidationError(
                gettext("The file is larger than %(size)s MiB.") % {"size": self.max_bytes // 2**20}
            )
