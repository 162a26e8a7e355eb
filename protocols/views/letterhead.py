"""The page where a lab's head sets the form of its protocols."""

from io import BytesIO
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from PIL import Image

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.forms.base import EditForm
from labs.models import ADMINS, writing
from labs.services import files
from labs.services.editing import Conflict
from labs.views.helpers import posted
from measurements import pictures
from protocols import letterhead
from protocols.characters import printable, unprintable
from protocols.models import Letterhead
from protocols.pdf import samples
from protocols.pdf.pictures import PHOTO_PIXELS, read_stored
from protocols.uploads import LimitedFileField

MAX_LOGO_MIB = 5
# With these, the letterhead leaves room on the first page, and the signatures fit on one page.
MAX_LINES = {"lines_above": 4, "lines_below": 6, "statements": 10, "signature_lines": 5}


class LetterheadForm(EditForm):
    new_logo = LimitedFileField(
        label=_("Logo"),
        help_text=_("A PNG, JPEG or WebP picture."),
        required=False,
        max_bytes=MAX_LOGO_MIB * 2**20,
        accept="image/png,image/jpeg,image/webp",
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    field_order = ["new_logo", "remove_logo"]

    class Meta:
        model = Letterhead
        fields = [
            *("logo_place", "lines_above", "lines_below", "title", "subtitle", "form_code"),
            *("statements", "author_signs", "signature_lines"),
        ]
        widgets = {name: forms.Textarea({"rows": 4 if name == "statements" else 2}) for name in MAX_LINES}
        help_texts = {
            "lines_above": _("For example, the parent organisation."),
            "lines_below": _("For example, a website or a further address of the laboratory's work."),
            "title": _("Stands before the number. If empty: ПРОТОКОЛ."),
            "subtitle": _("If empty, each method gives its own."),
            "form_code": _("The form's code in your quality system. It stands at the foot of every page."),
            "statements": _("One a line. They follow the two statements that every protocol must make."),
            "signature_lines": _("One a line: the post, a semicolon, the name. The name may be left out."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo_id:
            del self.fields["remove_logo"]

    def clean_new_logo(self) -> tuple[bytes, tuple[int, int]] | None:
        """A PNG copy at print size, with nothing of the file's metadata."""
        if not (upload := self.cleaned_data["new_logo"]):
            return None
        try:
            image = pictures.reduced(upload.read(), (PHOTO_PIXELS, PHOTO_PIXELS)).image
        except Image.DecompressionBombError:
            message = gettext("%(name)s has more than %(limit)s megapixels. Make the picture smaller.")
            raise forms.ValidationError(message % {"name": upload.name, "limit": pictures.MAX_MEGAPIXELS}) from None
        except pictures.DAMAGE:
            message = gettext("%(name)s is not a whole PNG, JPEG or WebP picture.")
            raise forms.ValidationError(message % {"name": upload.name}) from None
        output = BytesIO()
        image.save(output, "PNG")
        return output.getvalue(), image.size

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name in [name for name in letterhead.TEXTS if name in data]:
            # A line of nothing but invisible characters would blank the title.
            lines = [" ".join(line.split()) for line in data[name].splitlines() if printable(line).strip()]
            data[name] = ("\n" if name in MAX_LINES else " ").join(lines)
            faults = list(unprintable([(str(self.fields[name].label), data[name])]))
            if len(lines) > MAX_LINES.get(name, len(lines)):
                faults.append(gettext("There is room for %(count)s lines at most.") % {"count": MAX_LINES[name]})
            if name == "title" and lines and "протокол" not in data[name].lower():
                faults.append(gettext("The title must hold the word «протокол»: the document calls itself so."))
            if faults:
                self.add_error(name, forms.ValidationError(faults))
        return data

    def logo_content(self) -> bytes | None:
        """The logo as it would be once saved."""
        if new := self.cleaned_data.get("new_logo"):
            return new[0]
        kept = None if self.cleaned_data.get("remove_logo") else self.instance.logo
        return read_stored(kept.pk, kept.sha256) if kept else None

    def write(self) -> None:
        logo = None
        if new := self.cleaned_data["new_logo"]:
            name = self.files["new_logo"].name.rpartition(".")[0]  # type: ignore[union-attr]
            logo = files.put(new[0], f"{name}.png", "logos", "image/png")
            logo.width, logo.height = new[1]
        with writing():
            if not self.instance.pk and (first := Letterhead.objects.first()):
                raise Conflict(first)
            if logo:
                logo.save()
            if logo or self.cleaned_data.get("remove_logo"):
                self.instance.logo = logo
            super().write()


@allow(ADMINS)
def page(request: MemberRequest) -> HttpResponse:
    form = LetterheadForm(posted(request), request.FILES or None, instance=letterhead.current())
    if form.commit():
        messages.success(request, gettext("The letterhead is saved. It applies to protocols submitted from now on."))
        return redirect("letterhead")
    if request.FILES and "new_logo" not in form.errors:
        form.add_error("new_logo", gettext("Choose the logo's file again."))
    return render(request, "protocols/letterhead.html", {"form": form})


@allow(ADMINS)
@require_POST
def preview(request: MemberRequest) -> HttpResponse:
    """A sample with what the form holds, and saves nothing. A field with a fault shows what is saved."""
    form = LetterheadForm(request.POST, request.FILES, instance=letterhead.current())
    faults = {name: " ".join(map(str, errors)) for name, errors in form.errors.items()}
    try:
        logo = form.logo_content()
    except Refused as refusal:
        logo, faults["new_logo"] = None, str(refusal)
    shown = (request.user, letterhead.frozen(form.instance), logo)
    if "pdf" not in request.POST:
        return JsonResponse({"page": samples.letterhead_page(*shown), "faults": faults})
    if faults:
        return HttpResponse("\n".join(faults.values()), content_type="text/plain; charset=utf-8", status=409)
    return HttpResponse(samples.letterhead_pdf(*shown), content_type="application/pdf")
