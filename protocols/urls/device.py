from django.urls import path

from protocols.views import device

# static/js/device/worker.js knows these addresses too.
urlpatterns = [
    path("manifest.webmanifest", device.manifest, name="manifest"),
    path("service-worker.js", device.worker, name="service-worker"),
    path("device/", device.home, name="device"),
    path("device/sessions/", device.sessions, name="device-sessions"),
    path("device/forms/<slug:method>/", device.forms, name="device-forms"),
]
