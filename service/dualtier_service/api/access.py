"""Who is calling: a key's tenant, or until the first key is made, whoever is on this machine."""

import re
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from dualtier.documents.messages import _, sentences
from dualtier_service.api.state import Configuration, Database
from dualtier_service.errors import Refused
from dualtier_service.store.keys import Keys
from dualtier_service.store.schema import LOCAL
from dualtier_service.urls import is_loopback

MAKE_A_KEY = _("`dualtier keys create --tenant NAME` makes one.")

_bearer = HTTPBearer(
    scheme_name="key", description=f"Needed once the first key has been made. {MAKE_A_KEY}", auto_error=False
)


def identify(
    request: Request,
    engine: Database,
    settings: Configuration,
    given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> str:
    keys = Keys(engine)
    if given:  # a wrong key is refused even while the service is open, or its caller would be someone else
        if not (tenant := keys.tenant_of(given.credentials)):
            raise Refused(
                401, "unauthorized", _("The key is not known, or has been revoked. Ask for a new one.")
            )
    elif keys.are_required(settings):
        raise Refused(
            401, "unauthorized", sentences(_("Send a key, as Authorization: Bearer KEY."), MAKE_A_KEY)
        )
    elif _is_local(request):
        tenant = LOCAL
    else:
        message = _("With no key, the service answers only its own machine, and only at localhost.")
        raise Refused(403, "not_local", sentences(message, MAKE_A_KEY))
    request.state.tenant = tenant
    return tenant


Tenant = Annotated[str, Depends(identify)]


def _is_local(request: Request) -> bool:
    """A web page can make its visitor's browser call loopback, even under the page's own host name."""
    host = request.headers.get("host", "").lower()
    return (
        bool(request.client and is_loopback(request.client.host))
        and is_loopback(re.sub(r":\d+$", "", host).strip("[]"))
        and request.headers.get("origin", f"http://{host}").lower() == f"http://{host}"
        and request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
    )
