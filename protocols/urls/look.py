from django.urls import path

from protocols.views import letterhead, word

urlpatterns = [
    path("lab/letterhead/", letterhead.page, name="letterhead"),
    path("lab/letterhead/preview/", letterhead.preview, name="letterhead-preview"),
    path("lab/templates/", word.templates, name="word-templates"),
    path("lab/templates/upload/", word.upload, name="word-template-upload"),
    path("lab/templates/fields/", word.field_list, name="word-fields"),
    path("lab/templates/<slug:key>/file/", word.template_file, name="word-template"),
    path("lab/templates/<int:pk>/delete/", word.delete, name="word-template-delete"),
    path("protocols/<int:pk>/word/", word.copy, name="protocol-word"),
    path("protocols/<int:pk>/papers/", word.job_papers, name="job-papers"),
    path("protocols/<int:pk>/papers/<slug:key>/", word.filled, name="job-paper"),
]
