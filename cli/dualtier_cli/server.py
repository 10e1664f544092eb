"""dualtier serve, worker and migrate

Each imports the server's libraries only when it runs, so that the other commands start a second sooner.
"""

import os
import signal
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import click

from dualtier_cli.options import data_dir_option
from dualtier_service.errors import CannotStart

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_MIGRATION_WAIT_SECONDS = 3600  # one statement may rewrite a table, or wait for another migration


@click.command()
@click.option("--host", default="127.0.0.1", help="The address to listen on. Any but loopback needs a key.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, help="0 takes any free port.")
@data_dir_option
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    default=min(_CORES, 4),
    help="How many jobs run at once. Ignored if DUALTIER_BROKER_URL is set.",
)
def serve(host: str, port: int, data_dir: Path, workers: int) -> None:
    """Run the HTTP service: on its own, or on PostgreSQL and Redis if their URLs are set."""
    from dualtier_service import server
    from dualtier_service.api.app import create_app
    from dualtier_service.broker import Broker
    from dualtier_service.callbacks import calling_back
    from dualtier_service.logs import start_logging
    from dualtier_service.settings import Settings
    from dualtier_service.store.keys import Keys
    from dualtier_service.store.leases import Leases
    from dualtier_service.store.migration import open_database
    from dualtier_service.sweeper import sweeping
    from dualtier_workers.embedded import embedded_workers

    settings = Settings.from_environment()
    settings.require_both_or_neither()
    start_logging()
    for ending in (signal.SIGINT, signal.SIGTERM):  # uvicorn raises it again once it has stopped
        signal.signal(ending, lambda *_: sys.exit(0))
    with ExitStack() as running:
        engine, broker = open_database(settings.database(data_dir)), None
        running.callback(engine.dispose)
        is_open = not Keys(engine).are_required(settings)
        listener = running.enter_context(server.listen(host, port, is_open=is_open))
        if settings.broker_url:
            broker = running.enter_context(closing(Broker(settings.broker_url)))
        else:
            running.enter_context(embedded_workers(workers, data_dir))
        running.enter_context(sweeping(Leases(engine, settings), broker))
        running.enter_context(calling_back(engine, settings))
        server.serve(create_app(engine, settings, broker), listener)


@click.command()
@click.option("--concurrency", type=click.IntRange(min=1), default=_CORES, help="How many jobs run at once.")
def worker(concurrency: int) -> None:
    """Run a Celery worker. Needs DUALTIER_DATABASE_URL and DUALTIER_BROKER_URL."""
    from dualtier_service.logs import start_logging
    from dualtier_service.settings import Settings
    from dualtier_service.store.migration import open_database
    from dualtier_workers.fleet import run_worker

    settings = Settings.from_environment()
    settings.require_both_or_neither()
    if not settings.database_url or not settings.broker_url:
        raise CannotStart(
            "A worker needs DUALTIER_DATABASE_URL and DUALTIER_BROKER_URL. "
            "Without them, `dualtier serve` runs its own workers."
        )
    start_logging()
    open_database(settings.database_url).dispose()
    sys.exit(run_worker(settings, settings.database_url, settings.broker_url, concurrency))


@click.command()
@data_dir_option
def migrate(data_dir: Path) -> None:
    """Create or upgrade the database's tables. Safe to run twice, and from two places at once."""
    from dualtier_service.settings import Settings
    from dualtier_service.store import database, migration

    engine = database.connect(Settings.for_database_alone().database(data_dir), _MIGRATION_WAIT_SECONDS)
    click.echo(f"The database at {database.place(engine)} is at revision {migration.migrate(engine)}.")
    engine.dispose()


COMMANDS = (serve, worker, migrate)
