"""Small TOML files that the Briefing page writes and a user may also edit."""

import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.text import read_text

Settings = TypeVar("Settings", bound=BaseModel)


def read_settings(path: Path, kind: type[Settings]) -> Settings:
    """The file's settings, or the defaults if there is no such file. A fault raises `MonitorError`."""
    fix = "Correct it, or delete the file to start again."
    text = read_text(path) if path.exists() else ""
    try:
        return kind.model_validate(tomllib.loads(text))
    except ValidationError as error:
        first = error.errors()[0]
        raise MonitorError(path, f", at {'.'.join(map(str, first['loc']))}: {first['msg']}. {fix}") from None
    except (ValueError, RecursionError) as error:
        raise MonitorError(path, f" is not valid TOML: {error}. {fix}") from None
