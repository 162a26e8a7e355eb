"""The forms with which people look after their own accounts."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _


def password_field(label: Any, autocomplete: str = "current-password", **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=500, widget=widget, **options)


class EmailField(forms.EmailField):
    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").lower()


class EmailForm(forms.Form):
    email = EmailField(
        label=_("Email"), max_length=254, widget=forms.EmailInput({"autofocus": True, "autocomplete": "username"})
    )


class PasswordForm(forms.Form):
    password = password_field(_("Password"))


class LoginForm(PasswordForm, EmailForm):
    pass


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        max_length=30,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}),
    )


class PasswordAndCodeForm(PasswordForm, CodeForm):
    pass


class NewPasswordForm(forms.Form):
    new_password = password_field(
        _("New password"),
        "new-password",
        validators=[validate_password],
        help_text=_("At least 10 characters, not only digits, and not a common password."),
    )
    repeated_password = password_field(_("New password again"), "new-password")

    def clean_repeated_password(self) -> str:
        repeated = self.cleaned_data["repeated_password"]
        if self.cleaned_data.get("new_password", repeated) != repeated:
            raise forms.ValidationError(_("The two passwords differ."))
        return repeated


class ChangePasswordForm(NewPasswordForm, PasswordForm):
    password = password_field(_("Current password"))
