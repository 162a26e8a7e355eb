class Refused(Exception):
    """A service will not do what was asked. Each reason is a translated sentence for the person who asked."""

    def __init__(self, *reasons: object) -> None:
        self.reasons = [str(reason) for reason in reasons]
        super().__init__(" ".join(self.reasons))
