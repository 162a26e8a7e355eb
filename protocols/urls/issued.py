from django.urls import path

from protocols.views import portal

urlpatterns = [
    path("portal/", portal.index, name="portal"),
    path("portal/<slug:token>/", portal.detail, name="portal-protocol"),
    path("portal/<slug:token>/pdf/", portal.pdf, name="portal-pdf"),
    path("portal/<slug:token>/signature/", portal.signature, name="portal-signature"),
]
