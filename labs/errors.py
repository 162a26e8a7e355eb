class Refused(Exception):
    """A service will not do what was asked. Each reason is a translated sentence for the person who asked."""

    def __init__(self, *reasons: object) -> None:
        self.reasons = [str(reason) for reason in reasons]
        super().__init__(" ".join(self.reasons))


class StoreError(OSError):
    """A stored file cannot be had just now. The message is a translated sentence."""
