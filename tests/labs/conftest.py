import socket
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.utils import timezone


class MailServer:
    def __init__(self):
        self.received, self.refuses = [], False
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port)
        self.controller.start()

    async def handle_DATA(self, server, session, envelope):
        if self.refuses:
            return "451 Try again later"
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def stop(self):
        if self.controller:
            self.controller.stop()
            self.controller = None


@pytest.fixture
def smtp(settings):
    server = MailServer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", server.port, False
    yield server
    server.stop()


@pytest.fixture
def clock(monkeypatch):
    """`clock(minutes=5)` moves Django's time on; it stands still between calls."""
    moments = [timezone.now()]
    monkeypatch.setattr("django.utils.timezone.now", lambda: moments[-1])
    monkeypatch.setattr("axes.handlers.proxy.now", lambda: moments[-1])
    return lambda **span: moments.append(moments[-1] + timedelta(**span))
