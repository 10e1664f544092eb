"""Letting `/readyz` know that this worker is alive."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from dualtier_service.chores import repeating
from dualtier_service.store.database import UNAVAILABLE
from dualtier_service.store.leases import Leases
from dualtier_service.store.presence import Presence


@contextmanager
def present(leases: Leases) -> Iterator[None]:
    presence = Presence(leases.engine, leases.settings.lease_seconds)
    try:
        with repeating(presence.renew, presence.seconds / 5):
            yield
    finally:
        with suppress(*UNAVAILABLE):  # it then runs out by itself
            presence.leave()
