"""The lab, its members and clients, sites, instruments and limits."""

from typing import Any

from rest_framework import serializers as s

from labs.forms.lab import ClientForm, LabForm, MemberForm
from labs.models import Client, Lab, Member
from measurements.directory.instrument_forms import InstrumentForm, VerificationForm
from measurements.directory.limit_forms import LEVEL_KEYS, AdjustmentForm, LimitRowForm, LimitSetForm
from measurements.directory.site_forms import PointForm, SiteForm
from measurements.models import Instrument, LimitAdjustment, LimitRow, LimitSet, Site, SitePoint, Verification
from noiselab.api.forms import row_version
from noiselab.api.serializers.common import FileSerializer, Input, form_shape, model_shape, shape


class Version(s.CharField):
    def __init__(self) -> None:
        super().__init__(source="*", read_only=True)

    def to_representation(self, value: Any) -> str:
        return row_version(value)


class Levels(s.DictField):
    child = s.FloatField()

    def to_internal_value(self, data: Any) -> Any:
        levels = super().to_internal_value(data)
        if set(levels) - set(LEVEL_KEYS):
            raise s.ValidationError(self.help_text)
        return {key: levels.get(key) for key in LEVEL_KEYS}


def _shown(model: Any, form: Any, more: str = "", **fields: Any) -> Any:
    return model_shape(model.__name__, model, f"id {' '.join(form._meta.fields)} {more}", version=Version(), **fields)


def _change(name: str, base: Any, archives: bool = True) -> Any:
    more = {"archived": s.BooleanField()} if archives else {}
    return shape(f"{name}Change", base, version=s.CharField(help_text="As last read; refused if it is stale."), **more)


def _rows(name: str, form: Any, **more: Any) -> Any:
    fields = {key: field for key, field in form().fields.items() if key not in LEVEL_KEYS}
    return form_shape(name, fields, **more)(many=True, required=False, max_length=1000)


LabSerializer = _shown(Lab, LabForm)
LabChange = _change("Lab", form_shape("LabInput", LabForm.base_fields), archives=False)

MemberSerializer = _shown(Member, MemberForm)
MemberInput = form_shape("MemberInput", MemberForm().fields, optional=("language",))
MemberChange = _change("Member", form_shape("MemberEdit", MemberForm(instance=Member(pk=1)).fields), archives=False)

ClientSerializer = _shown(Client, ClientForm)
ClientInput = form_shape("ClientInput", ClientForm().fields)
ClientChange = _change("Client", ClientInput)

SiteSerializer = _shown(
    Site,
    SiteForm,
    "archived plan_scale",
    plan=FileSerializer(allow_null=True),
    points=model_shape("Point", SitePoint, "id name description height_m")(many=True),
)
SiteInput = form_shape(
    "SiteInput", SiteForm.base_fields, optional=("time_zone",), points=_rows("PointInput", PointForm)
)
SiteChange = _change("Site", SiteInput)

VerificationSerializer = _shown(Verification, VerificationForm, "instrument")
VerificationInput = form_shape("VerificationInput", VerificationForm.base_fields)
VerificationChange = _change("Verification", VerificationInput, archives=False)

InstrumentSerializer = _shown(
    Instrument, InstrumentForm, "archived unfit_on", verifications=VerificationSerializer(many=True)
)
InstrumentInput = form_shape("InstrumentInput", InstrumentForm().fields)
InstrumentChange = _change("Instrument", InstrumentInput)

LimitSetSerializer = _shown(
    LimitSet,
    LimitSetForm,
    "archived confirmed_by confirmed_at",
    rows=model_shape("LimitRow", LimitRow, "id place period levels source")(many=True),
    adjustments=model_shape("Adjustment", LimitAdjustment, " ".join(AdjustmentForm.base_fields))(many=True),
)
LimitSetInput = form_shape(
    "LimitSetInput",
    LimitSetForm.base_fields,
    rows=_rows("LimitRowInput", LimitRowForm, levels=Levels(help_text=f"dB: {', '.join(LEVEL_KEYS)}")),
    adjustments=_rows("AdjustmentInput", AdjustmentForm),
)
LimitSetChange = _change("LimitSet", LimitSetInput)
Confirmation = shape("Confirmation", Input, version=s.CharField(help_text="The version of the set that was checked."))
