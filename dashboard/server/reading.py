"""The route by which the page's scripts have a box read, so that there is one set of rules for numbers and days."""

from flask import Flask, request

from greenshoots.dashboard.controls.typed import typed_day, typed_number
from greenshoots.data.support.errors import MonitorError


def add_reading_route(server: Flask) -> None:
    """Add /typed, which answers `?day=TEXT` or `?number=TEXT` with its `value`, or with the `problem`."""

    @server.get("/typed")
    def typed() -> dict[str, str | float]:
        try:
            if "day" in request.args:
                return {"value": str(typed_day(request.args["day"]))}
            return {"value": typed_number(request.args.get("number", ""))}
        except MonitorError as error:
            return {"problem": str(error)}
