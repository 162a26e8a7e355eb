from django.urls import path

from measurements.views import entering, imports

urlpatterns = [
    path("sessions/<int:pk>/imports/", imports.overview, name="session-imports"),
    path("sessions/<int:pk>/imports/upload/", imports.upload, name="session-imports-upload"),
    path("sessions/<int:pk>/imports/fill/", imports.fill, name="session-imports-fill"),
    path("sessions/<int:pk>/imports/plan/", entering.plan, name="session-imports-plan"),
    path("sessions/<int:pk>/imports/paste/", entering.paste, name="session-imports-paste"),
    path("sessions/<int:pk>/imports/refresh/", imports.refresh, name="session-imports-refresh"),
    path("imported-readings/<int:pk>/remove/", imports.remove_reading, name="imported-reading-remove"),
    path("recordings/<int:pk>/", imports.download, name="recording"),
    path("recordings/<int:pk>/history/", imports.history, name="recording-history"),
    path("recordings/<int:pk>/selection/", imports.selection, name="recording-selection"),
    path("recordings/<int:pk>/mapping/", imports.mapping, name="recording-mapping"),
    path("recordings/<int:pk>/table/", entering.table, name="recording-table"),
    path("recordings/<int:pk>/exclude/", imports.exclude, name="recording-exclude"),
    path("recordings/<int:pk>/restore/", imports.restore, name="recording-restore"),
    path("recordings/<int:pk>/printing/", imports.printing, name="recording-printing"),
    path("recordings/<int:pk>/retry/", imports.retry, name="recording-retry"),
    path("recordings/<int:pk>/remove/", imports.remove, name="recording-remove"),
]
