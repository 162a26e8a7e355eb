"""Word files: a protocol's copy, and a lab's own templates. python-docx and docxtpl load on first use.

A copy has no wording of its own. `from_html` reads the HTML and CSS that the PDF is laid out from, `from_pdf` reads a
PDF of release 1.0.0, both give `blocks`, and `writer` makes the file.
"""

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
