from django.urls import path

from protocols.views import field_sheet

urlpatterns = [path("sessions/<int:pk>/field-sheet/", field_sheet.download, name="session-field-sheet")]
