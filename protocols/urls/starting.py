from django.urls import path

from protocols.views import periods, starting, templates

urlpatterns = [
    path("protocols/new/", starting.new, name="protocol-new"),
    path("protocols/<int:pk>/repeat/", starting.repeat, name="protocol-repeat"),
    path("protocols/<int:pk>/begin/", starting.begin, name="protocol-begin"),
    path("protocols/<int:pk>/template/", templates.save, name="job-template-save"),
    path("sessions/<int:pk>/period/", periods.other_period, name="session-period"),
    path("templates/", templates.index, name="job-templates"),
    path("templates/<int:pk>/delete/", templates.delete, name="job-template-delete"),
    path("reasons/<int:pk>/delete/", templates.delete_reason, name="usual-reason-delete"),
]
