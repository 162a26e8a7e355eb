from html.parser import HTMLParser

from hypothesis import given
from hypothesis import strategies as st

from measurements.entry.engine.blocks import View, control
from measurements.entry.engine.fields import Field
from measurements.entry.engine.markup import tag


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)
        self.close()

    def handle_starttag(self, name, attributes):
        self.elements.append((name, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@given(st.text("<>&\"' =/b;#я"))
def test_text_stays_text_in_an_element_and_its_attributes(text):
    parsed = Parsed(tag("p", tag("b", text), data_key=text, hidden=True, open=False, title=None))
    assert (parsed.elements, parsed.text) == ([("p", {"data-key": text, "hidden": None}), ("b", {})], text)


def test_a_control_takes_attributes_that_are_written_out():
    html = control(Field("a", "A", digits=True), "a", View({"a": "9.20"}, None, False), 'title="A &amp; B"')
    [(_name, attributes)] = Parsed(html).elements
    assert attributes.items() >= {"title": "A & B", "inputmode": "decimal", "value": "9.20"}.items()
