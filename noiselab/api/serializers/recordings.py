"""Meter files and the readings taken from them. Times are seconds on a file's own axis."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from measurements.entry.imported.levels import WEIGHTINGS
from measurements.imports.plans import ROLES
from measurements.imports.stretches import MAX_ROWS, WAYS
from measurements.models import Recording
from measurements.recordings.logs import warnings_of
from measurements.services.periods import PERIODS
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
Group = shape(
    "Group",
    name=s.CharField(allow_blank=True),
    role=s.CharField(help_text="`reading` or `background`."),
    point=s.CharField(allow_blank=True),
    period=s.CharField(allow_blank=True),
)
Line = shape(
    "Line",
    key=s.CharField(help_text="Under this key, the mapping's `roles` answers for this file."),
    label_key=s.CharField(allow_blank=True, help_text="Under this one, for any table with the label."),
    role=s.CharField(allow_blank=True, help_text="`unknown` is a question."),
    label=s.CharField(allow_blank=True),
    quantity=s.CharField(allow_blank=True),
    group=s.CharField(allow_blank=True),
    changeable=s.BooleanField(),
)
Outline = shape(
    "Outline",
    rows=shape("OutlineRow", Line, cells=texts())(many=True),
    columns=Line(many=True),
    cut=s.BooleanField(help_text="Whether the file has more."),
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
    groups=Group(many=True, default=list),
)
TableTop = shape(
    "TableTop",
    headers=texts(default=list),
    meanings=texts(default=list),
    rows=s.ListField(child=texts(), default=list),
    sheets=texts(default=list),
    question=s.CharField(default=None, allow_null=True, help_text="The key of the mapping that the reader asks for."),
    mapping=s.DictField(default=dict, help_text="The answers in use, the lab's remembered ones included."),
    outline=Outline(default=None, allow_null=True, help_text="A free table with the role of each row and column."),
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


def _files_and_answers() -> dict[str, s.Field]:
    ids = s.IntegerField(min_value=0, max_value=MAX_ID)
    return {
        "recordings": s.ListField(child=ids, min_length=1, max_length=MAX_ROWS),
        "weighting": s.ChoiceField(WEIGHTINGS, required=False, help_text="Of levels whose file does not state one."),
        "unweight": s.BooleanField(default=False, help_text="Take the A-weighting off the bands."),
        "fast_maximum": s.BooleanField(default=False, help_text="Use LAFmax for a Slow maximum, as a deviation."),
    }


Fill = shape(
    "Fill",
    Input,
    **_files_and_answers(),
    way=s.ChoiceField(WAYS, default="stretch"),
    target=s.CharField(max_length=200, help_text="A key of the session's `targets`."),
    **_span(required=False),
    parts=s.IntegerField(required=False, min_value=1, max_value=MAX_ROWS),
    each=s.IntegerField(required=False, min_value=1, max_value=MAX_ROWS, help_text="Rows per point."),
    over=text_map(default=dict, help_text="The filled cells that may be replaced, with the text that they hold."),
)
Messages = shape("Messages", messages=texts())
PieceChoice = shape(
    "PieceChoice",
    Input,
    point=s.CharField(required=False, max_length=100, help_text="A point's label; `*` for a background of all points."),
    role=s.ChoiceField(ROLES, required=False),
    period=s.ChoiceField(PERIODS, required=False),
    count=s.IntegerField(required=False, min_value=1, max_value=MAX_ROWS, help_text="Readings to split a log into."),
)
PlanInput = shape(
    "PlanInput",
    Input,
    **_files_and_answers(),
    choices=s.DictField(child=PieceChoice(), default=dict, help_text="Corrections, by a piece's `id`."),
    replace=s.BooleanField(default=False, help_text="Remove the rows that the points have, instead of adding to them."),
    seen=s.CharField(required=False, max_length=100, help_text="The `digest` of a plan: enter that plan."),
)
Piece = shape(
    "Piece",
    id=s.CharField(),
    name=s.CharField(),
    point=s.CharField(allow_blank=True, help_text="Empty is a question."),
    role=s.CharField(),
    period=s.CharField(allow_blank=True),
    count=s.IntegerField(),
    guessed=s.BooleanField(help_text="The point follows from the order alone."),
)
EntryPlan = shape(
    "EntryPlan",
    digest=s.CharField(),
    pieces=Piece(many=True),
    points=texts(),
    asks=texts(help_text="Which of `weighting`, `fast_maximum` and `unweight` bear on these files."),
    messages=texts(),
    sessions=s.ListField(child=s.IntegerField(), help_text="Those that were filled; empty without `seen`."),
)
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
