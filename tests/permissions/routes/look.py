from labs.services import files
from protocols.models import WordTemplate
from protocols.word.papers import paper
from tests.permissions.routes.documents import draft
from tests.permissions.table import HEADS, STAFF, SUPERVISORS, Route


def template(cast):
    file = files.put(paper("letter").content, "letter.docx", "templates")
    file.save()
    return [WordTemplate.objects.create(name=f"Письмо {file.pk}", file=file).pk]


ROUTES = [
    Route("letterhead", HEADS),
    Route("letterhead", HEADS, method="post"),
    Route("letterhead-preview", HEADS, method="post", ok=(200,)),
    Route("word-templates", STAFF),
    Route("word-fields", STAFF),
    Route("word-template-upload", SUPERVISORS),
    Route("word-template-upload", SUPERVISORS, method="post"),
    Route("word-template", STAFF, template, ok=(200,)),
    Route("word-template-delete", SUPERVISORS, template, method="post"),
    Route("protocol-word", STAFF, draft, ok=(200,)),
    Route("job-papers", STAFF, draft, ok=(200,)),
    Route("job-paper", STAFF, lambda cast: [*draft(cast), *template(cast)], ok=(200,)),
]
