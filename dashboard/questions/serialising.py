"""Results as JSON and as CSV, the same for every front end."""

import json
import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

Fields = dict[str, Any]


def plain(value: Any) -> Any:
    """What JSON can hold: NaN becomes null, and days and periods become text."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def as_json(fields: Fields | list[Fields]) -> str:
    """Indented JSON of the `plain` fields."""
    return json.dumps(plain(fields), indent=2)


def as_csv(table: "pd.DataFrame") -> str:
    """The table and its index, with the same line ends on every system."""
    return table.to_csv(lineterminator="\n")


def records(table: "pd.DataFrame") -> list[dict[Any, Any]]:
    """A dictionary for each row, with the index if it has a name."""
    return table.reset_index(drop=table.index.name is None).to_dict("records")


def picked(result: object, *names: str) -> Fields:
    """These attributes by name, with each table as its `records`."""
    values = {name: getattr(result, name) for name in names}
    return {name: records(value) if hasattr(value, "columns") else value for name, value in values.items()}
