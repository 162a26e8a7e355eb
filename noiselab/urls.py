from django.urls import include, path

urlpatterns = [
    path("", include("noiselab.web.health")),
    path("", include("noiselab.api.urls")),
    path("", include("labs.urls.accounts")),
    path("", include("labs.urls.lab")),
    path("", include("measurements.urls.directory")),
    path("", include("measurements.urls.files")),
    path("", include("measurements.urls.imports")),
    path("", include("measurements.urls.methods")),
    path("", include("protocols.urls.accreditation")),
    path("", include("protocols.urls.device")),
    path("", include("protocols.urls.documents")),
    path("", include("protocols.urls.field_sheet")),
    path("", include("protocols.urls.issued")),
    path("", include("protocols.urls.look")),
    path("", include("protocols.urls.register")),
    path("", include("protocols.urls.starting")),
    path("", include("protocols.urls.workflow")),
]
