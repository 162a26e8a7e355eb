from django.urls import path

from protocols.views import letterhead

urlpatterns = [
    path("lab/letterhead/", letterhead.page, name="letterhead"),
    path("lab/letterhead/preview/", letterhead.preview, name="letterhead-preview"),
]
