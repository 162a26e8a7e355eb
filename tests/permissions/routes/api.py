from labs.models import ApiToken
from protocols.seal_keys import current_key
from tests.api.calls import token_of
from tests.cast import PASSWORD
from tests.directory.records import plan_upload
from tests.imports.files import upload as meter_upload
from tests.permissions.routes.directory import instrument, limit_set, site, verification
from tests.permissions.routes.documents import submission, with_pdf
from tests.permissions.routes.files import attachment
from tests.permissions.routes.imports import LOG, reading, recording, stretch
from tests.permissions.routes.issued import by_id, by_token, certificate, large_attachment, upload
from tests.permissions.routes.workflow import draft, in_review, session
from tests.permissions.table import CLIENTS, EVERYONE, HEADS, PUBLIC, STAFF, SUPERVISORS, Route


def api(method, names, allowed, args=None, body=None, ok=200, shared=False):
    """`body` is JSON, a function that gives it, or one of the uploads."""
    data = body if body is None or callable(body) else lambda cast: body
    is_json = method != "get" and body not in (upload, picture, meter_file)
    statuses = ok if isinstance(ok, tuple) else (ok,)
    return [
        Route(f"api-{name}", allowed, args, method, data, is_json, shared, statuses, token=True)
        for name in names.split()
    ]


def picture(cast):
    return {"file": plan_upload()}


def meter_file(cast):
    return {"file": meter_upload(LOG)}


def listed(cast):
    """Something for a list to leak."""
    return by_id(cast)[:0]


def customer(cast):
    return [cast.customer.pk]


def member(cast):
    return [cast.engineer.pk]


def method(cast):
    return ["gost-23337-2014"]


def parties(cast):
    cast.site = site(cast)[0]
    return []


def new_protocol(cast):
    return {"method": "gost-23337-2014", "client": cast.customer.pk, "site": cast.site}


def decision(**more):
    return lambda cast: {"submission": cast.protocol.submission_id, **more}


def someone_elses_token(cast):
    token_of(cast.engineer)
    return [ApiToken.objects.get().pk]


CELLS = {"changes": [{"key": "note", "text": "x"}]}
CERTIFICATE = {"number": "9", "valid_from": "2020-01-01", "valid_until": "2021-01-01"}

ROUTES = [
    *(Route(name, PUBLIC, ok=(200,)) for name in ("api-schema", "api-docs")),
    Route("api-root", PUBLIC, ok=(404,)),
    Route("api-unknown", PUBLIC, lambda cast: ["nothing/"], ok=(404,)),
    *(Route("api-tokens", EVERYONE, method=verb) for verb in ("get", "post")),
    Route("api-token-revoke", EVERYONE, someone_elses_token, "post", ok=(302, 404)),
    *api("get", "me notifications", EVERYONE),
    *api("post", "notifications-read", EVERYONE, None, {"until": "2030-01-01T00:00:00Z"}, 204),
    *api("get", "lab members seal-keys trusted-certificates next-number", HEADS),
    *api("patch", "lab", HEADS, None, {"phone": "1"}),
    *api("put", "next-number", HEADS, None, {"serial": 5}),
    *api("post", "members", HEADS, None, {"name": "N", "email": "n@example.org", "role": "engineer"}, 201),
    *api("get", "member", HEADS, member),
    *api("patch", "member", HEADS, member, {"post": "x"}),
    *api("post", "member-link", HEADS, member),
    *api("delete", "member-second-factor", HEADS, member, ok=(204, 409)),
    *api("get", "clients protocols export-xlsx", STAFF, listed, shared=True),
    *api("get", "export-zip", STAFF, listed, ok=(200, 409), shared=True),
    *api("get", "sites instruments limit-sets methods validation", STAFF),
    *api("post", "clients", STAFF, None, {"name": "N", "legal_address": "A"}, 201),
    *api("post", "sites", STAFF, None, {"name": "N", "address": "A"}, 201),
    *api("post", "instruments", STAFF, None, {"kind": "other", "model": "M", "maker": "M", "serial": "1"}, 201),
    *api("post", "limit-sets", STAFF, None, {"name": "N", "document": "D"}, 201),
    *(
        route
        for name, args in {"client": customer, "site": site, "instrument": instrument, "limit-set": limit_set}.items()
        for route in api("get", name, STAFF, args) + api("patch", name, STAFF, args, {"archived": True})
    ),
    *api("post", "limit-set-confirm", SUPERVISORS, limit_set, {"version": "stale"}, 409),
    *api("post", "verifications", STAFF, instrument, CERTIFICATE, 201),
    *api("patch", "verification", STAFF, verification, CERTIFICATE),
    *api("delete", "verification", STAFF, verification, ok=204),
    *(
        route
        for name, args in {"site-plan": site, "session-plan": session}.items()
        for route in api("get", name, STAFF, args)
        + api("post", name, STAFF, args, picture)
        + api("delete", name, STAFF, args, ok=204)
    ),
    *api("get", "method case-schema", STAFF, method, shared=True),
    *api("patch", "method", SUPERVISORS, method, {"settings": {"citation": "x"}}, shared=True),
    *api("post", "calculate", STAFF, None, {}, 400),
    *api("post", "validation-pdf", STAFF),
    *api("post", "protocols", STAFF, parties, new_protocol, 201, shared=True),
    *api("get", "protocol details details-layout protocol-obstacles protocol-preview protocol-word", STAFF, draft),
    *api("get", "protocol-attachments protocol-submissions protocol-audit", STAFF, draft),
    *api("patch", "protocol", STAFF, draft, {}),
    *api("delete", "protocol", STAFF, draft, ok=204),
    *api("post", "details-cells", STAFF, draft, CELLS),
    *api("post", "protocol-repeat protocol-submit sessions", STAFF, draft, ok=201),
    *api("post", "protocol-recall", STAFF, in_review, ok=(200, 409)),
    *api("post", "protocol-retry", STAFF, draft, ok=409),
    *api("post", "protocol-approve", SUPERVISORS, in_review, decision(password=PASSWORD)),
    *api("post", "protocol-recalculate", SUPERVISORS, in_review, decision(), ok=409),
    *api("post", "protocol-cancel", STAFF, draft, {"reason": "x"}, ok=(200, 409)),
    *api("post", "protocol-void", SUPERVISORS, draft, {"reason": "x"}, ok=409),
    *api("post", "protocol-return", SUPERVISORS, in_review, decision(comment="x")),
    *api("post", "protocol-amend", STAFF, by_id, ok=201),
    *api("post", "protocol-withdraw", SUPERVISORS, by_id, {"reason": "x", "password": PASSWORD}),
    *api("post", "protocol-release", SUPERVISORS, by_id, ok=(200, 409)),
    *api("put", "protocol-reported", STAFF, by_id, {"reported_on": None}),
    *api("post", "protocols-reported", STAFF, None, {"reported_on": None, "protocols": []}, (204, 409)),
    *api("get", "protocol-pdf", STAFF, with_pdf),
    *api("get", "protocol-signature", STAFF, by_id),
    *api("post", "protocol-signature", SUPERVISORS, by_id, upload, 409),
    *api("get", "session session-layout", STAFF, session),
    *api("get", "session-explanation", STAFF, session, {"path": "nothing"}, 400),
    *api("get", "session-field-sheet", STAFF, session, ok=(200, 404)),
    *api("delete", "session", STAFF, session, ok=(204, 409)),
    *api("post", "session-cells", STAFF, session, CELLS),
    *api("post", "session-action", STAFF, session, {"action": "nothing"}, 400),
    *api("post", "session-copy", STAFF, session, {}, 201),
    *api("post", "session-plan-to-site", STAFF, session, ok=204),
    *api("get", "recordings", STAFF, draft),
    *api("post", "recordings", STAFF, draft, meter_file, 201),
    *api("get", "recording recording-file recording-history recording-selection", STAFF, recording),
    *api("patch", "recording", STAFF, recording, {"in_protocol": True}),
    *api("delete", "recording", STAFF, recording, ok=204),
    *api("put", "recording-mapping", STAFF, recording, {"mapping": {}}),
    *api("post", "recording-retry", STAFF, recording),
    *api("post", "recording-exclude", STAFF, recording, stretch),
    *api("post", "recording-restore", STAFF, recording, {"start": 0, "end": 1}, 400),
    *api("get", "session-imports", STAFF, session),
    *api("post", "session-imports", STAFF, session, {"recordings": [1], "target": "p1|p1.r"}, 400),
    *api("post", "session-imports-plan", STAFF, session, {"recordings": [1]}, 400),
    *api("post", "session-imports-refresh", STAFF, session),
    *api("delete", "imported-reading", STAFF, reading, ok=204),
    *api("get", "clients-template instruments-template limits-template", STAFF),
    *api("post", "clients-import clients-preview instruments-import instruments-preview", STAFF, None, meter_file, 409),
    *api("post", "limits-import limits-preview", STAFF, None, meter_file, 400),
    *api("post", "protocol-attachments", STAFF, draft, picture, 201),
    *api("patch", "attachment", STAFF, attachment, {"caption": "x"}),
    *api("delete", "attachment", STAFF, attachment, ok=204),
    *api("get", "attachment-file", STAFF, attachment),
    *api("get", "submission submission-preview", STAFF, submission),
    *api("get", "submission-changes", SUPERVISORS, submission),
    *api("get", "audit calendar", SUPERVISORS),
    *api("post", "audit-check", SUPERVISORS),
    *api("put", "calendar", SUPERVISORS, None, {"days_off": ["2027-01-01"], "working_days": []}),
    *api("post", "seal-keys trusted-certificates", HEADS, None, upload, 409),
    *api("post", "seal-key-generate", HEADS, ok=201),
    *api("get", "seal-certificate", HEADS, lambda cast: [current_key().pk]),
    *api("delete", "trusted-certificate", HEADS, certificate, ok=204),
    *api("get", "portal", CLIENTS, listed, shared=True),
    *api("get", "portal-protocol portal-pdf portal-signature", CLIENTS, by_token),
    *api("get", "portal-attachment", CLIENTS, large_attachment),
]
