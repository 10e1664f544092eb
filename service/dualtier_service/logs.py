"""The log of a server or a worker, on standard error."""

import logging


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s [%(process)d] %(message)s", level=logging.WARNING)
    for package in ("dualtier_service", "dualtier_workers"):
        logging.getLogger(package).setLevel(logging.INFO)
