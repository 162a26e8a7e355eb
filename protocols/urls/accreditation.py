from django.urls import path

from protocols.views import accreditation

urlpatterns = [
    path("accreditation/", accreditation.pick, name="accreditation"),
    path("accreditation/report/", accreditation.files, name="accreditation-report"),
    path("accreditation/report.xml", accreditation.download, name="accreditation-download"),
    path("accreditation/ids/", accreditation.ids, name="accreditation-ids"),
]
