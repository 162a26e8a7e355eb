from django.urls import path

from measurements.views import methods

urlpatterns = [
    path("methods/", methods.methods, name="methods"),
    path("methods/<slug:method>/", methods.method_settings, name="method-settings"),
]
