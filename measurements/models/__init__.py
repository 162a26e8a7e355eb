from measurements.models.instrument import Instrument, Verification
from measurements.models.limits import LimitAdjustment, LimitRow, LimitSet
from measurements.models.presets import JobTemplate, UsualReason
from measurements.models.recording import ColumnMapping, ImportedReading, Recording
from measurements.models.register import RegisterLookup, RegisterTurn
from measurements.models.session import Attachment, Job, MethodSettings, Session, Sheeted
from measurements.models.site import Site, SitePoint
