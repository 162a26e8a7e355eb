from django.urls import path

from protocols.views import closing, drafts, review, sessions

urlpatterns = [
    path("protocols/<int:pk>/", drafts.detail, name="protocol"),
    path("protocols/<int:pk>/sync/", drafts.sync, name="protocol-sync"),
    path("protocols/<int:pk>/progress/", drafts.progress, name="protocol-progress"),
    path("protocols/<int:pk>/parties/", drafts.parties, name="protocol-parties"),
    path("protocols/<int:pk>/submit/", drafts.submit, name="protocol-submit"),
    path("protocols/<int:pk>/recall/", drafts.recall, name="protocol-recall"),
    path("protocols/<int:pk>/retry/", drafts.retry, name="protocol-retry"),
    path("protocols/<int:pk>/delete/", drafts.delete, name="protocol-delete"),
    path("protocols/<int:pk>/cancel/", closing.cancel, name="protocol-cancel"),
    path("protocols/<int:pk>/void/", closing.void, name="protocol-void"),
    path("protocols/<int:pk>/return/", closing.send_back, name="protocol-return"),
    path("protocols/<int:pk>/sessions/", sessions.add, name="session-add"),
    path("sessions/<int:pk>/", sessions.page, name="session"),
    path("sessions/<int:pk>/sync/", sessions.sync, name="session-sync"),
    path("sessions/<int:pk>/explain/", sessions.explain, name="session-explain"),
    path("sessions/<int:pk>/copy/", sessions.copy, name="session-copy"),
    path("sessions/<int:pk>/remove/", sessions.remove, name="session-remove"),
    path("review/", review.queue, name="review-queue"),
    path("review/<int:pk>/", review.page, name="review"),
    path("review/<int:pk>/approve/", review.approve, name="review-approve"),
    path("review/<int:pk>/recalculate/", review.recalculate, name="review-recalculate"),
    path("review/<int:pk>/return/", review.send_back, name="review-return"),
]
