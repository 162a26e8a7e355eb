class SealError(Exception):
    """A key, certificate or document cannot be used. The message is translated and fit to show to a user."""


class TimestampError(SealError):
    """The time-stamping service gave no usable answer, so trying again later may succeed."""


class UnsuitableTimestampService(TimestampError):
    """It works by GOST, so no later try will succeed."""
