"""Meter files and the readings taken from them. Times are seconds on a file's own axis."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from measurements.entry.imported.levels import WEIGHTINGS
from measurements.imports.stretches import MAX_ROWS, WAYS
from measurements.models import Recording
from measurements.recordings.logs import warnings_of
from noiselab.api.serializers.common import MAX_ID, FileSerializer, Input, shape, text_map, texts

MAX_SECONDS = 1e11


def _span(**options: Any) -> dict[str, s.Field]:
    return {name: s.FloatField(min_value=-MAX_SECONDS, max_value=MAX_SECONDS, **options) for name in ("start", "end")}


def _levels() -> s.DictField:
    return s.DictField(child=s.FloatField())


Stretch = shape("Stretch", Input, **_span())
Exclusion = shape("Exclusion", Stretch, reason=s.CharField())
Part = shape("Part", **_span(required=False))
HistoryQuery = shape("HistoryQuery", Part, quantity=s.CharField(required=False, max_length=50))
History = shape(
    "History",
    quantity=s.CharField(),
    times=s.ListField(child=s.FloatField()),
    levels=s.ListField(child=s.FloatField(allow_null=True), help_text="Each holds until the next time."),
)
Selection = shape(
    "Selection",
    start_s=s.FloatField(),
    end_s=s.FloatField(),
    duration_s=s.FloatField(),
    rows=s.IntegerField(),
    levels=_levels(),
    percentiles=_levels(),
    percentiles_of=s.CharField(allow_null=True),
    flagged=s.BooleanField(help_text="Whether it holds an overloaded or invalid row."),
    noise_kind=s.CharField(allow_null=True, help_text="A suggestion."),
    tones=s.DictField(child=s.FloatField(), allow_null=True, help_text="Null without third octaves."),
)
Log = shape(
    "Log",
    format=s.CharField(),
    timing=s.CharField(),
    rows=s.IntegerField(),
    span=s.ListField(child=s.FloatField()),
    serial=s.CharField(allow_blank=True),
    quantities=texts(),
    levels=_levels(),
    warnings=texts(),
)
TableTop = shape(
    "TableTop",
    headers=texts(default=list),
    meanings=texts(default=list),
    rows=s.ListField(child=texts(), default=list),
    sheets=texts(default=list),
    question=s.CharField(default=None, allow_null=True, help_text="The key of the mapping that the reader asks for."),
    mapping=s.DictField(default=dict, help_text="The answers in use, the lab's remembered ones included."),
)
RecordingChange = shape("RecordingChange", Input, in_protocol=s.BooleanField())
MappingInput = shape("MappingInput", Input, mapping=s.DictField(), remember=s.BooleanField(default=False))


class RecordingSerializer(s.Serializer):
    id = s.IntegerField()
    file = FileSerializer()
    state = s.ChoiceField(Recording.State.values)
    progress = s.IntegerField()
    message = s.CharField(allow_blank=True, help_text="The reader's question, or why it failed.")
    preview = TableTop()
    log = s.SerializerMethodField()
    exclusions = Exclusion(many=True)
    in_protocol = s.BooleanField()

    @extend_schema_field(Log(allow_null=True))
    def get_log(self, row: Recording) -> Any:
        return Log({**row.facts, "warnings": warnings_of(row)}).data if row.state == Recording.State.READY else None


Fill = shape(
    "Fill",
    Input,
    recordings=s.ListField(child=s.IntegerField(min_value=0, max_value=MAX_ID), min_length=1, max_length=MAX_ROWS),
    way=s.ChoiceField(WAYS, default="stretch"),
    target=s.CharField(max_length=200, help_text="A key of the session's `targets`."),
    **_span(required=False),
    parts=s.IntegerField(required=False, min_value=1, max_value=MAX_ROWS),
    each=s.IntegerField(required=False, min_value=1, max_value=MAX_ROWS, help_text="Rows per point."),
    weighting=s.ChoiceField(WEIGHTINGS, required=False, help_text="Of levels whose file does not state one."),
    unweight=s.BooleanField(default=False, help_text="Take the A-weighting off the bands."),
    over=text_map(default=dict, help_text="The filled cells that may be replaced, with the text that they hold."),
)
Messages = shape("Messages", messages=texts())
Edit = shape("Edit", key=s.CharField(), imported=s.CharField(), text=s.CharField(allow_blank=True))
ImportedReadingSerializer = shape(
    "ImportedReading",
    id=s.IntegerField(source="reading.pk"),
    recording=s.IntegerField(source="reading.recording_id"),
    start=s.FloatField(source="reading.start_s"),
    end=s.FloatField(source="reading.end_s"),
    cells=texts(source="keys"),
    edits=Edit(many=True),
    notes=texts(),
    stale=s.BooleanField(),
)
Imports = shape("Imports", readings=ImportedReadingSerializer(many=True), targets=text_map())
