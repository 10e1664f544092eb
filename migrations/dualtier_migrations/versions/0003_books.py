"""Books, and jobs that read a version of one in place of a scenario."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_Id = sa.String(36)
_Number = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "books",
        sa.Column("number", _Number),
        sa.Column("id", _Id, nullable=False),
        sa.Column("tenant", sa.String(64), nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("idempotency_key", sa.String(255)),
        sa.Column("request_digest", sa.String(64)),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("changed_at", sa.Double, nullable=False),
        sa.Column("periods", sa.Integer, nullable=False),
        sa.Column("readings", sa.BigInteger, nullable=False),
        sa.Column("bands", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_books"),
        sa.UniqueConstraint("id", name="uq_books_id"),
        sa.UniqueConstraint("idempotency_key", "tenant", name="uq_books_idempotency_key"),
        sa.ForeignKeyConstraint(["tenant"], ["tenants.name"], name="fk_books_tenant"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_books_tenant", "books", ["tenant", "number"])
    _create_versioned("book_documents", [], [sa.Column("document", sa.Text, nullable=False)])
    _create_versioned(
        "book_days",
        [sa.Column("series", sa.String(20)), sa.Column("date", sa.String(10))],
        [sa.Column("ids", sa.Text, nullable=False), sa.Column("readings", sa.LargeBinary, nullable=False)],
    )
    _let_jobs_read_books()


def _create_versioned(table: str, keys: list[sa.Column[str]], content: list[sa.schema.SchemaItem]) -> None:
    op.create_table(
        table,
        sa.Column("book_id", _Id),
        *keys,
        sa.Column("since", sa.Integer, autoincrement=False),
        sa.Column("until", sa.Integer),
        *content,
        sa.PrimaryKeyConstraint("book_id", *(key.name for key in keys), "since", name=f"pk_{table}"),
        sa.ForeignKeyConstraint(["book_id"], ["books.id"], name=f"fk_{table}_book_id", ondelete="CASCADE"),
    )
    op.create_index(f"ix_{table}_until", table, ["until"])


def _let_jobs_read_books() -> None:
    on_sqlite = op.get_bind().dialect.name == "sqlite"
    if on_sqlite:  # it drops the table to alter it, which deletes the rows that refer to it
        op.execute("CREATE TABLE bulky_options_kept AS SELECT * FROM bulky_options")
    with op.batch_alter_table(
        "jobs", recreate="always" if on_sqlite else "never", table_kwargs={"sqlite_autoincrement": True}
    ) as jobs:
        jobs.alter_column("scenario_id", existing_type=_Id, nullable=True)
        for column in (sa.Column("book_id", _Id), sa.Column[int]("book_version", sa.Integer)):
            jobs.add_column(column, insert_before="options" if on_sqlite else None)
        jobs.create_foreign_key("fk_jobs_book_id", "books", ["book_id"], ["id"])
    op.create_index("ix_jobs_book", "jobs", ["book_id", "tenant", "number"])
    if on_sqlite:
        op.execute("INSERT INTO bulky_options SELECT * FROM bulky_options_kept")
        op.drop_table("bulky_options_kept")
