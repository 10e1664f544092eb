"""Write the API's spec to openapi/. A test fails until this has been run after a change to the API."""

import json
from pathlib import Path

import sqlalchemy as sa

from dualtier_service.api.app import create_app
from dualtier_service.settings import Settings

if __name__ == "__main__":
    spec = create_app(sa.create_engine("sqlite://"), Settings(), broker=None).openapi()
    target = Path(__file__).parent.parent / "openapi" / "openapi.json"
    target.write_text(json.dumps(spec, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
