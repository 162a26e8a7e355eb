from django.urls import include, path

from protocols.views import field_sheet

urlpatterns = [
    path("", include("protocols.urls.device")),
    path("sessions/<int:pk>/field-sheet/", field_sheet.download, name="session-field-sheet"),
]
