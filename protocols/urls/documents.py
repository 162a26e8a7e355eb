from django.urls import path

from protocols.views import documents, seal_key

urlpatterns = [
    path("protocols/<int:pk>/pdf/", documents.issued, name="protocol-pdf"),
    path("protocols/<int:pk>/preview/", documents.preview, name="protocol-preview"),
    path("submissions/<int:pk>/preview/", documents.submission_preview, name="submission-preview"),
    path("submissions/<int:pk>/page/", documents.submission_page, name="submission-page"),
    path("lab/seal/", seal_key.page, name="seal-key"),
    path("lab/seal/generate/", seal_key.generate, name="seal-key-generate"),
    path("lab/seal/<int:pk>/certificate/", seal_key.certificate, name="seal-certificate"),
]
