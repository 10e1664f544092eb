"""A client for the dualtier service. The names in `__all__` are its whole public surface."""

from dualtier_client.client import Client
from dualtier_client.errors import JobFailed, ServiceError, Unreachable

__all__ = ["Client", "JobFailed", "ServiceError", "Unreachable"]
