from django.urls import path

from measurements.views import first_steps, limits

urlpatterns = [
    path("instruments/kit/", first_steps.kit, name="instrument-kit"),
    path("limits/<int:limit_set_id>/copy/", limits.limit_set_copy, name="limit-set-copy"),
]
