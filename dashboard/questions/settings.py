"""Supposed figures as a command or a request writes them."""

from collections.abc import Iterable

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import option


def parse_settings(settings: Iterable[str] | None, name: str = "set") -> dict[str, float]:
    """The values of the option `set` or `published`, by `ID` or `ID@PERIOD`."""
    values: dict[str, float] = {}
    for setting in settings or []:
        key, _, text = setting.rpartition("=")
        if key in values:
            raise MonitorError(option(name), f" gives '{key}' twice. Give one value for each period.")
        try:
            values[key] = float(text.replace("−", "-"))
        except ValueError:
            key = ""
        if not key:
            example = "payrolls=-0.3" if name == "set" else "payrolls=-275, with no unit or separator"
            raise MonitorError(
                option(name), f" {setting} is not ID=VALUE. Write it like ", option(name), f" {example}."
            )
    return values
