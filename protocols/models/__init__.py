from protocols.models.protocol import EDITABLE, PUBLISHED, NumberCounter, Protocol, State, Submission
from protocols.models.seal_key import SealKey
