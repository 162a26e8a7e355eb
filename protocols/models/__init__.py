from protocols.models import search
from protocols.models.calendar import CalendarDay
from protocols.models.look import Letterhead, WordTemplate
from protocols.models.portal_method import PortalMethod
from protocols.models.protocol import (
    CLOSED,
    EDITABLE,
    PUBLISHED,
    UNDER_WAY,
    NumberCounter,
    Protocol,
    ReadingMark,
    Recurrence,
    State,
    Submission,
    assigned_to,
    months_later,
)
from protocols.models.publication import Publication, Quota
from protocols.models.seal_key import SealKey
from protocols.models.share import ShareLink
from protocols.models.signature import Signature, TrustedCertificate
