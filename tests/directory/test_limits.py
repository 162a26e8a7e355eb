import pytest
from django.urls import reverse

from labs.errors import Refused
from labs.models import AuditRecord
from measurements.directory.services import confirm_limits, limits_version
from measurements.models import LimitSet
from tests.cast import http_as
from tests.directory.records import form_data, starter_limits


def edit(member, changes):
    http, url = http_as(member), reverse("limit-set-edit", args=[starter_limits().pk])
    return http.post(url, form_data(http.get(url)) | changes)


@pytest.fixture
def confirmed(supervisor):
    confirm_limits(starter_limits(), supervisor, limits_version(starter_limits()))


NEW_ROW = {"rows-TOTAL_FORMS": 10, "rows-9-place": "Классы", "rows-9-period": "any", "rows-9-source": "п. 1"}


@pytest.mark.parametrize(
    "changes",
    [
        {"document": "Другой"},
        {"valid_until": "01.03.2027"},
        {"rows-0-63": "63,5"},
        {"rows-0-LAmax": ""},
        {"rows-3-DELETE": "on"},
        {**NEW_ROW, "rows-9-LAeq": "40"},
        {"adjustments-0-delta_db": "−3"},
        {"adjustments-1-adjusts_maximum": ""},
    ],
)
def test_any_change_clears_the_confirmation(confirmed, engineer, changes):
    assert edit(engineer, changes).status_code == 302
    assert (starter_limits().confirmed_at, starter_limits().confirmed_by) == (None, None)


@pytest.mark.parametrize("language", ["ru", "en"])
def test_saving_unchanged_keeps_it_and_writes_nothing(confirmed, engineer, supervisor, language):
    engineer.language = language
    engineer.save()
    written = AuditRecord.objects.filter(object_type__startswith="measurements.")
    before = written.count()
    assert edit(engineer, {}).status_code == 302
    assert (starter_limits().confirmed_by, written.count()) == (supervisor, before)


def test_rows_keep_their_ids(engineer):
    ids = list(starter_limits().rows.values_list("pk", flat=True))
    edit(engineer, {"rows-0-DELETE": "on", "rows-1-LAeq": "29.5", **NEW_ROW, "rows-9-31.5": "0"})
    *kept, added = starter_limits().rows.all()
    assert [row.pk for row in kept] == ids[1:]
    assert (kept[0].levels["LAeq"], added.levels) == (29.5, {"31.5": 0})
    assert added.pk not in ids


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rows-0-63": "630"}, "Enter a number from 0 to 160."),
        ({"rows-0-LAmax": "39"}, "cannot be below"),
        ({"rows-1-period": "day"}, "repeats an earlier one"),
        ({"rows-1-period": "any"}, "repeats an earlier one"),
        (NEW_ROW, "Give at least one level."),
        ({"valid_from": "2026-02-01", "valid_until": "2026-01-31"}, "cannot be before"),
        ({"valid_from": "01/02/2026"}, "day.month.year"),
        ({"adjustments-0-delta_db": "inf"}, "Enter a number from −30 to 30."),
        ({"rows-TOTAL_FORMS": "many"}, "rows-TOTAL_FORMS"),
    ],
)
def test_bad_input_changes_nothing(engineer, changes, message):
    version = limits_version(starter_limits())
    assert message in edit(engineer, changes).text
    assert limits_version(starter_limits()) == version


def test_the_largest_set_fits_one_post(engineer):
    http = http_as(engineer)
    data = form_data(http.get(reverse("limit-set-new"))) | {"name": "Большой", "document": "Д"}
    for table, count, row in (
        ("rows", 50, {"period": "day", "LAeq": 40, "source": "п. 1"}),
        ("adjustments", 20, {"delta_db": -5, "for_character": "on"}),
    ):
        blank = http.get(reverse("limit-set-new")).context["form"].tables[table].empty_form.fields
        data[f"{table}-TOTAL_FORMS"] = count
        for index in range(count):
            values = {**row, "place": index, "name": index}
            data |= {f"{table}-{index}-{name}": values.get(name, "") for name in blank}
    assert http.post(reverse("limit-set-new"), data).status_code == 302
    assert LimitSet.objects.get(name="Большой").rows.count() == 50


def test_a_supervisor_confirms_only_what_they_saw(engineer, supervisor):
    http, args = http_as(supervisor), [starter_limits().pk]

    def seen():
        return {"version": http.get(reverse("limit-set", args=args)).context["version"]}

    earlier = seen()
    edit(engineer, {"rows-0-LAeq": "45"})
    assert "changed after you opened" in http.post(reverse("limit-set-confirm", args=args), earlier, follow=True).text
    assert starter_limits().confirmed_at is None
    http.post(reverse("limit-set-confirm", args=args), seen())
    assert starter_limits().confirmed_by == supervisor


def test_the_service_refuses_an_engineer(engineer):
    with pytest.raises(Refused, match="Only a supervisor"):
        confirm_limits(starter_limits(), engineer, limits_version(starter_limits()))
