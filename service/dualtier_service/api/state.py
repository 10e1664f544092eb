"""What the application holds, as dependencies of its routes."""

from typing import Annotated

import sqlalchemy as sa
from fastapi import Depends, Request

from dualtier_service.settings import Settings


async def _engine(request: Request) -> sa.Engine:
    engine: sa.Engine = request.app.state.engine
    return engine


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


Database = Annotated[sa.Engine, Depends(_engine)]
Configuration = Annotated[Settings, Depends(_settings)]
