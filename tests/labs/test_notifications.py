from labs.models import Notification
from labs.services.notifications import notify
from labs.tasks import sweep
from tests.cast import http_as


def test_each_active_member_is_told_once_in_their_language(engineer, supervisor, head):
    supervisor.language, head.is_active = "ru", False
    notify([engineer, supervisor, engineer, head], "Protocol No. %(number)s", "/x/", number=7)
    assert set(Notification.objects.values_list("member", "text", "email_due_at")) == {
        (engineer.pk, "Protocol No. 7", None),
        (supervisor.pk, "Протокол № 7", None),
    }


def test_opening_the_list_marks_read_only_what_it_shows(engineer, supervisor):
    for number in range(51):
        notify([engineer, supervisor], "<i>%(number)s", "/x/", number=number)
    http = http_as(engineer)
    page = http.get("/notifications/").text
    assert page.count("Unread") == 50 and "&lt;i&gt;50" in page
    assert engineer.notifications.get(is_read=False).text == "<i>0"
    assert not supervisor.notifications.filter(is_read=True).exists()
    assert "Unread" not in http.get("/notifications/").text


def test_a_refused_email_is_tried_again_and_sent_once(engineer, smtp, clock, settings):
    smtp.refuses = True
    notify([engineer], "Two\nlines", "/x/")
    smtp.refuses = False
    for minutes, total in [(4, 0), (2, 1), (60, 1)]:
        clock(minutes=minutes)
        sweep()
        assert len(smtp.received) == total
    assert smtp.received[0]["Subject"] == "Noiselab: Two lines"
    assert f"{settings.PUBLIC_URL}/x/" in smtp.received[0].get_content()


def test_email_is_given_up_after_three_days(engineer, smtp, clock):
    smtp.stop()
    notify([engineer], "Hello", "/x/")
    for days, is_pending in [(2, True), (2, False)]:
        clock(days=days)
        sweep()
        assert (Notification.objects.get().email_due_at is not None) == is_pending
