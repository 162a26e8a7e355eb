"""Snapshot → HTML → PDF → seal. Documents are Russian whatever the active language. WeasyPrint loads on first use.

`sealed_pdf(protocol)` is what gets issued; `preview_pdf` and `preview_page` show a snapshot as a draft.
Any other document extends `print/document.html` and goes through `render_pdf(html)`.

A method provides two things.

A `Standard` has `print_session(printed: PrintedSession) -> dict`, which runs in Russian. The
template reads the dict as `session.own`, and `any.<key>` tells whether some session has that key filled. In a draft
`printed.result` may be None and any cell may be missing. Where the protocol gives no conformity statement, every
`verdict` and `margin` of the result is None already, and the findings whose codes are in the module's optional
`VERDICT_FINDINGS` are gone. `measurements/entry/common/printing.py` has PrintedSession, and `printing_tables.py`
beside it the tables. Two keys of the dict are shared, with their types in `statements.py` there:

    departures     Departures that follow from a setting. They are listed with the deviations, and `has_departures`
                   tells a template whether the protocol has any of either kind
    assessed       an Assessed for each point and quantity. The conformity statement is worded from them, and names
                   each quantity that has a limit and is not among them

`templates/methods/<package>/protocol.html` extends `print/protocol.html`, with its wording written in Russian. These
blocks are a method's to fill or to extend with `block.super`, in the order of printing:

    subject        the line under the title: «измерений шума»
    place          of the object: the place, the points, the plan
    sources        the noise sources
    plan           a section of its own for the plan, for a method that leaves it out of `place`
    conditions     weather and other conditions
    calibration    after the table of instruments
    method         after the citation: how the method was applied
    limits         the permissible levels, their source and adjustments
    results        the results
    sections       further sections, such as the uncertainty
    compared       in the conformity statement, for each `session` with a verdict: what was compared with what
    verdict        likewise, the statement itself, worded from `assessed`
    decision_rule  the rule of that statement
    annex_list     names the annexes, in the section that lists the attachments
    annexes        after the signatures, on landscape pages, under an <h2 class="annex">

`{% load printing %}` gives:

    {% section "Title" %}…{% endsection %}    a numbered section, left out when empty
    {% per_session %}…{% endper_session %}    its content for each `session`, under the session's title; sessions whose
                                              content is identical share one copy, and empty content is left out
    {% table item %}                          a PrintTable, an engine Table or a list of them, numbered
    {% facts session "place" %}               a sheet section's filled fields; `only="a b"` or `skip="a b"` picks by key
    {% plan session %}, {% figure svg "Caption" %}    numbered figures
    value|given, value|rounded:1, iso|day     a number as typed; a result; a date

`print/parts/` has `points.html`, `sources.html`, `weather.html` and `limits.html`, each for one `session`. Classes:
`note` (small print), `text` (keeps typed line breaks), `keep` (stays on one page: for less than 75 mm, or it
may leave a page a third empty), `landscape` (a <div> on landscape pages). A table written by hand has the class
`grid`, a <caption> with a `title`, a <thead> and a <tbody>; it is then numbered, and continued on a new page.
"""

from protocols.pdf.documents import preview_page, preview_pdf, sealed_pdf, warm_up
from protocols.pdf.renderer import Embedded, render_pdf

__all__ = ["Embedded", "preview_page", "preview_pdf", "render_pdf", "sealed_pdf", "warm_up"]
