"""An RFC 3161 client that talks to one address, within one deadline, and checks what comes back."""

import asyncio

import aiohttp
from asn1crypto import cms, tsp
from pyhanko.sign.timestamps import TimeStamper
from pyhanko.sign.validation.generic_cms import validate_tst_signed_data

from measurements.i18n import gettext as _
from protocols.sealing.certificates import GOST_ARC
from protocols.sealing.errors import TimestampError, UnsuitableTimestampService
from protocols.sealing.trust import offline_context

MAX_REPLY_BYTES = 15_000
HEADERS = {"Content-Type": "application/timestamp-query", "Accept": "application/timestamp-reply"}


class BoundedTimeStamper(TimeStamper):
    """pyHanko's own client follows redirects, reads a reply of any size and accepts a stamp of other data."""

    def __init__(self, url: str, timeout_s: float) -> None:
        super().__init__()
        self.url, self.timeout_s = url, timeout_s
        # Worded now: the request runs in another thread, which does not know the caller's language.
        self.causes = {
            "slow": _("The time-stamping service did not answer within %(seconds)s s.") % {"seconds": f"{timeout_s:g}"},
            "away": _("The time-stamping service cannot be reached."),
            "unusable": _("The time-stamping service refused the request or sent an unusable answer."),
            "digest": _(
                "The time-stamping service does not take SHA-256, which the seal needs. It may work by GOST alone."
            ),
            "gost": _("The time-stamping service signs by GOST, and the seal needs one that signs by RSA or ECDSA."),
        }

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            async with asyncio.timeout(self.timeout_s):
                token = await super().async_timestamp(message_digest, md_algorithm)
            status = await validate_tst_signed_data(token["content"], offline_context([]), lambda _md: message_digest)
            if not (status["intact"] and status["valid"]):
                raise ValueError("the token does not match the request")
        except UnsuitableTimestampService:
            raise
        except TimeoutError as error:
            raise TimestampError(self.causes["slow"]) from error
        except aiohttp.ClientError as error:
            raise TimestampError(self.causes["away"]) from error
        except Exception as error:
            raise TimestampError(self.causes["unusable"]) from error
        return token

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        async with (
            aiohttp.ClientSession() as session,
            session.post(self.url, data=req.dump(), headers=HEADERS, allow_redirects=False) as response,
        ):
            if response.status != 200:
                raise ValueError(f"HTTP status {response.status}")
            reply = b""
            async for chunk in response.content.iter_chunked(4096):
                reply += chunk
                if len(reply) > MAX_REPLY_BYTES:
                    raise ValueError("the reply is too large")
        answer = tsp.TimeStampResp.load(reply)
        self._refuse_gost(answer)
        return answer

    def _refuse_gost(self, answer: tsp.TimeStampResp) -> None:
        """Such a stamp would be of no use: PDF readers cannot check it, nor can `verify` without the GOST engine."""
        # Opened untyped, because asn1crypto requires a token even of a refusal.
        status = tsp.PKIStatusInfo.load(answer.contents)
        if "bad_alg" in (status["fail_info"].native or ()):
            raise UnsuitableTimestampService(self.causes["digest"])
        signers = answer["time_stamp_token"]["content"]["signer_infos"]
        if any(each["signature_algorithm"]["algorithm"].dotted.startswith(GOST_ARC) for each in signers):
            raise UnsuitableTimestampService(self.causes["gost"])
