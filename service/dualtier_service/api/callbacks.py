"""/v1/callback-secret"""

from typing import Annotated

from fastapi import APIRouter

from dualtier.documents.fields import Answer, about
from dualtier_service.api.access import Tenant
from dualtier_service.api.state import Database
from dualtier_service.store.keys import Keys

router = APIRouter(tags=["Jobs"])


class CallbackSecret(Answer):
    """What your callbacks are signed with. Each tenant has its own, so none can forge another's."""

    secret: Annotated[str, about("Give it to any library for Standard Webhooks.")]


@router.get("/v1/callback-secret")
def get_callback_secret(engine: Database, tenant: Tenant) -> CallbackSecret:
    """The secret with which to verify the callbacks of your jobs."""
    return CallbackSecret(secret=Keys(engine).callback_secret(tenant))
