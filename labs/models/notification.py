from django.db import models

from labs.models.base import LabModel


class Notification(LabModel):
    member = models.ForeignKey("labs.Member", models.CASCADE, related_name="notifications")
    text = models.TextField()
    url = models.CharField(max_length=300)
    created_at = models.DateTimeField(auto_now_add=True)
    is_read = models.BooleanField(default=False)
    # When to try the email next; null once it is sent, or where there is no SMTP.
    email_due_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["member"], condition=models.Q(is_read=False), name="unread_notifications")]
