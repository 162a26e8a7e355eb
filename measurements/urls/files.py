from django.urls import path

from measurements.views import attachments, plans

urlpatterns = [
    path("sessions/<int:session_id>/plan/", plans.picture, name="session-plan"),
    path("sessions/<int:session_id>/plan/upload/", plans.upload, name="session-plan-upload"),
    path("sessions/<int:session_id>/plan/remove/", plans.remove, name="session-plan-remove"),
    path("sessions/<int:session_id>/plan/to-site/", plans.save_to_site, name="session-plan-to-site"),
    path("jobs/<int:job_id>/attachments/", attachments.add, name="attachment-add"),
    path("attachments/<int:attachment_id>/", attachments.download, name="attachment"),
    path("attachments/<int:attachment_id>/thumbnail/", attachments.thumbnail, name="attachment-thumbnail"),
    path("attachments/<int:attachment_id>/change/", attachments.change, name="attachment-change"),
    path("attachments/<int:attachment_id>/remove/", attachments.remove, name="attachment-remove"),
]
