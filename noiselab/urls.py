from django.urls import include, path

urlpatterns = [
    path("", include("noiselab.health")),
    path("", include("labs.urls.accounts")),
    path("", include("labs.urls.lab")),
    path("", include("measurements.urls.directory")),
    path("", include("measurements.urls.files")),
    path("", include("protocols.urls.documents")),
    path("", include("protocols.urls.workflow")),
]
