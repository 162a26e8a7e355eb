from tests.issued.conftest import protocol, waiting

__all__ = ["protocol", "waiting"]
