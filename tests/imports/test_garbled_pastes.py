"""Whatever is pasted into a grid is entered, asked about or refused. NOISELAB_TEST_GARBLED_ROUNDS makes it longer."""

import random

import pytest
from django.urls import reverse

from labs.scope import acting_as
from measurements.methods.registry import METHODS
from measurements.models import Session
from tests.builders import draft, session_of
from tests.cast import http_as
from tests.imports.files import emptied
from tests.meters.hand_kept import sample
from tests.meters.test_bad_files import ROUNDS, garbled

WORDS = ("", "", "1", "2", "Точка 1", "фон", "ночь", "LAeq", "Lмакс", "63 Гц", "10:00", "<20", "45-47", "1e9", '"', "—")


def pasted(chance):
    def cell():
        return chance.choice(WORDS) if chance.random() < 0.3 else f"{chance.uniform(20, 90):.1f}"

    width = chance.randint(1, 11)
    bare = "\n".join("\t".join(cell() for _ in range(width)) for _ in range(chance.randint(1, 8)))
    kept = sample(chance.randrange(10**6)).content.replace(b";", b"\t")
    return chance.choice([bare, garbled(bare.encode(), chance), garbled(kept, chance)])


@pytest.mark.parametrize("method", METHODS)
def test_a_garbled_paste_gets_an_answer(method, engineer, customer):
    chance, http = random.Random(method), http_as(engineer)
    session = session_of(draft(engineer, customer, method))
    keys = sorted(key for key in session.values if "." in key.partition(":")[0]) or sorted(session.values)
    with acting_as(engineer):
        empty = emptied(session).values
    url = reverse("session-imports-paste", args=[session.pk])
    for _round in range(ROUNDS // 6):
        text = pasted(chance)
        text = text if isinstance(text, str) else text.decode(errors="replace")
        asked = {"key": chance.choice(keys), "text": text}
        answer = http.post(url, asked | {"at_once": "on"})
        if seen := answer.json().get("html", "").partition('data-enter="')[2].partition('"')[0]:
            answer = http.post(url, asked | {"seen": seen, "replace": "on"})
        assert answer.json().keys() & {"plain", "html", "said", "error"}, asked
        Session.objects.filter(pk=session.pk).update(values=empty)
