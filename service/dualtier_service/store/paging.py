"""Lists by cursor, which neither skip nor repeat an item while others come and go."""

from typing import Any, TypeVar

import sqlalchemy as sa

from dualtier.documents.fields import Answer
from dualtier_service.records import Page

_Item = TypeVar("_Item", bound=Answer)


def newest_first(
    engine: sa.Engine, query: sa.Select[*tuple[Any, ...]], item: type[_Item], cursor: int | None, limit: int
) -> Page[_Item]:
    number = query.selected_columns.number
    if cursor is not None:
        query = query.where(number < cursor)
    with engine.connect() as connection:
        rows = connection.execute(query.order_by(number.desc()).limit(limit + 1)).mappings().all()
    next_cursor = str(rows[limit - 1]["number"]) if len(rows) > limit else None
    return Page(items=[item.model_validate(row) for row in rows[:limit]], next_cursor=next_cursor)
