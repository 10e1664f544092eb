"""dualtier keys create, list and revoke"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dualtier.documents.display import readable_json
from dualtier_cli.layout import show, table
from dualtier_cli.options import data_dir_option, json_option

if TYPE_CHECKING:
    from dualtier_service.store.keys import Keys


@contextmanager
def _stored_keys(data_dir: Path) -> Iterator["Keys"]:
    from dualtier_service.settings import Settings
    from dualtier_service.store.keys import Keys
    from dualtier_service.store.migration import open_database

    engine = open_database(Settings.for_database_alone().database(data_dir))
    try:
        yield Keys(engine)
    finally:
        engine.dispose()


@click.group()
def keys() -> None:
    """Manage API keys. Once one has been made, every caller needs one, for good."""


@keys.command()
@click.option(
    "--tenant", required=True, help="Whose it is. `local` has all that was stored before the first key."
)
@data_dir_option
@json_option
def create(tenant: str, data_dir: Path, as_json: bool) -> None:
    """Make a key, and show it this once."""
    with _stored_keys(data_dir) as stored:
        is_first = not stored.any_ever_made()
        record, key = stored.create(tenant)
    click.echo(readable_json({"key": key, **record.model_dump(mode="json")}) if as_json else key)
    click.echo(f"Keep this key for {tenant}: only its hash is stored. Its id is {record.id}.", err=True)
    if is_first:
        click.echo(
            "Every caller now needs a key. One for the tenant `local` reaches what is already stored.",
            err=True,
        )


@keys.command("list")
@data_dir_option
@json_option
def list_keys(data_dir: Path, as_json: bool) -> None:
    """List the keys' ids and tenants."""
    with _stored_keys(data_dir) as stored:
        records = stored.all()
    if as_json:
        click.echo(readable_json({"items": [record.model_dump(mode="json") for record in records]}))
        return
    rows = [
        [
            each.id,
            each.tenant,
            *(f"{time:%Y-%m-%d %H:%M}" if time else "" for time in (each.created_at, each.revoked_at)),
        ]
        for each in records
    ]
    show(table(["Id", "Tenant", "Made (UTC)", "Revoked"], rows, labels=4))


@keys.command()
@click.argument("id_or_key")
@data_dir_option
@json_option
def revoke(id_or_key: str, data_dir: Path, as_json: bool) -> None:
    """Revoke a key at once. Its tenant's scenarios and jobs stay."""
    with _stored_keys(data_dir) as stored:
        record = stored.revoke(id_or_key)
    click.echo(
        readable_json(record.model_dump(mode="json")) if as_json else f"The key {record.id} is revoked."
    )
