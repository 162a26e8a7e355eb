from measurements.models import LimitSet


def test_a_new_lab_has_its_own_unconfirmed_starter_set(lab, outsider):
    limit_set = LimitSet.objects.get()
    assert limit_set.confirmed_at is None
    rows = list(limit_set.rows.all())
    assert [(row.period, row.levels["LAeq"], row.levels["LAmax"], len(row.levels)) for row in rows] == [
        *[("day", 40, 55, 11), ("night", 30, 45, 11), ("day", 55, 70, 11), ("night", 45, 60, 11)],
        *[("day", 35, 50, 2), ("night", 25, 40, 2), ("day", 45, 60, 2), ("night", 35, 50, 2), ("any", 45, 60, 2)],
    ]
    assert [rows[1].levels[band] for band in ("31.5", "1000", "8000")] == [72, 25, 18]
    tonal, equipment = limit_set.adjustments.all()
    assert (tonal.delta_db, tonal.for_character, equipment.delta_db, equipment.for_character) == (-5, True, -5, False)
    assert tonal.group == equipment.group != ""
