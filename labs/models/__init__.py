from labs.models.api import ApiToken, IdempotencyRecord
from labs.models.audit import AuditHead, AuditRecord, directory_stamp, record, writing
from labs.models.base import AuditedLabModel, LabModel
from labs.models.credentials import PasswordLink, SecondFactor, SetupLink
from labs.models.file import StoredFile
from labs.models.lab import Client, Lab
from labs.models.member import ADMINS, CLIENTS, EVERYONE, STAFF, SUPERVISORS, Member, Role
from labs.models.notification import Notification
