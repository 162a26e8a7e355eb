"""The generator's tables are read rightly or raise a question. They are never silently wrong."""

from collections import Counter

import pytest

from tests.meters.hand_kept import outcome, sample


def test_right_or_a_question():
    tables = [sample(seed) for seed in range(150)]
    outcomes = [outcome(table) for table in tables]
    assert {seed: found for seed, found in enumerate(outcomes) if found not in {"right", "asked"}} == {}
    clear = Counter(found for table, found in zip(tables, outcomes, strict=True) if table.is_clear)
    assert clear["right"] >= 0.9 * clear.total()


@pytest.mark.parametrize("seed", range(4))
def test_a_hidden_or_struck_row_changes_nothing(seed):
    assert outcome(sample(seed, workbooks=1)) == outcome(sample(seed))
