from django.urls import path

from protocols.views import amendments, portal, public, sharing, signatures

urlpatterns = [
    path("portal/", portal.index, name="portal"),
    path("portal/<slug:token>/", portal.detail, name="portal-protocol"),
    path("portal/<slug:token>/pdf/", portal.pdf, name="portal-pdf"),
    path("portal/<slug:token>/signature/", portal.signature, name="portal-signature"),
    path("portal/<slug:token>/attachments/<int:number>/", portal.attachment, name="portal-attachment"),
    path("s/<slug:token>/", sharing.page, name="shared"),
    path("s/<slug:token>/pdf/", sharing.pdf, name="shared-pdf"),
    path("s/<slug:token>/signature/", sharing.signature, name="shared-signature"),
    path("s/<slug:token>/attachments/<int:number>/", sharing.attachment, name="shared-attachment"),
    path("protocols/<int:pk>/share/", sharing.share, name="protocol-share"),
    path("links/<int:pk>/revoke/", sharing.revoke, name="link-revoke"),
    path("v/", public.page, name="public-check"),
    path("v/<slug:token>/", public.page, name="public-protocol"),
    path("trusted-certificates/", signatures.certificates, name="trusted-certificates"),
    path("trusted-certificates/<int:pk>/remove/", signatures.distrust, name="trusted-certificate-remove"),
    path("protocols/<int:pk>/sign/", signatures.sign, name="protocol-sign"),
    path("protocols/<int:pk>/signature/", signatures.download, name="protocol-signature"),
    path("protocols/<int:pk>/release/", signatures.release, name="protocol-release"),
    path("protocols/<int:pk>/amend/", amendments.amend, name="protocol-amend"),
    path("protocols/<int:pk>/withdraw/", amendments.withdraw, name="protocol-withdraw"),
]
