"""The web API's questions and parameters: one table, from which requests are checked and OpenAPI is written."""

from typing import Any, NamedTuple, get_args

from greenshoots.data.monitor.definition import Refit

Json = dict[str, Any]

_DAY: Json = {"type": "string", "format": "date"}
_TEXT: Json = {"type": "string"}
_TEXTS: Json = {"type": "array", "items": _TEXT}
_FLAG: Json = {"type": "boolean"}
_CHANCE: Json = {"type": ["number", "null"]}
_ROWS: Json = {"type": "array", "items": {"type": "object"}}

PARAMETERS: dict[str, tuple[Json, str]] = {
    "as_of": (_DAY, "Use only what was published by this day. Default: the last release day."),
    "model": (_TEXT | {"examples": ["switching"]}, "The model's name; its options follow a colon."),
    "refit": (_TEXT | {"enum": list(get_args(Refit))}, "How often the parameters are estimated again."),
    "plain": (_FLAG, "The paper's model, without the robust recipe."),
    "from": (_DAY, "The first day."),
    "to": (_DAY, "The last day."),
    "since": (_DAY, "Explain the change from this day."),
    "set": (_TEXTS, "ID=VALUE or ID@PERIOD=VALUE: a figure after its transform."),
    "published": (_TEXTS, "The same as its headline states it."),
    "path": (_TEXT, "For every other series: repeat:3, normal:2009-06 or replay:2008-09."),
    "signal": (_TEXT | {"enum": ["recession", "green-shoots"]}, "Find the least surprising releases that signal this."),
    "months": ({"type": "integer", "minimum": 1, "maximum": 6}, "Reach the signal within so many months."),
    "phases": (_FLAG, "Say when the phase would change."),
    "monitor": (_TEXTS, "The monitors to take. Default: all."),
}
_MODEL = ("as_of", "model", "refit", "plain")


class Question(NamedTuple):
    """One path: what it gives, its parameters, and the main fields of its JSON. With no fields, it gives CSV."""

    summary: str
    parameters: tuple[str, ...]
    fields: Json | None = None


_STATUS = {"as_of": _DAY, "month": _TEXT, "probability": _CHANCE, "phase": {"type": ["string", "null"]}, "gdp": _ROWS}
OF_A_MONITOR = {
    "status": Question("The probability, the phase, the nowcast and the outlook", _MODEL, _STATUS),
    "news": Question(
        "What moved the probability between two days",
        ("from", "to", *_MODEL),
        {"month": _TEXT, "before": _CHANCE, "after": _CHANCE, "contributions": _ROWS},
    ),
    "explain": Question(
        "The probability by block, and the familiar rules",
        _MODEL,
        {"month": _TEXT, "probability": _CHANCE, "baseline": _CHANCE, "blocks": _ROWS, "rules": _ROWS},
    ),
    "what-if": Question(
        "The view if figures came out as supposed",
        ("set", "published", "path", "signal", "months", "phases", *_MODEL),
        {"baseline": _CHANCE, "probability": _CHANCE, "gdp": _ROWS},
    ),
    "score": Question("The track record", ("from", "to", *_MODEL), {"qps": _CHANCE, "calls": _ROWS, "signals": _ROWS}),
    "history": Question("Probabilities and the factor by month", _MODEL),
    "replay": Question("The probability and the phase on every release day", ("from", "to", *_MODEL)),
}
BOARD = Question("Every economy on one day", ("monitor", "since", *_MODEL), {"weakness": _CHANCE, "economies": _ROWS})
MONITORS = Question("The monitors on offer", (), {})
DESCRIPTION = Question("This description", (), {"openapi": _TEXT})
_REFUSALS = {
    "400": "A parameter is unknown or wrong, or the monitor cannot answer",
    "404": "There is no such monitor",
    "503": "The work is under way: ask again after Retry-After seconds",
}


def _object(fields: Json) -> Json:
    return {"type": "object", "properties": fields, "required": list(fields)}


def _operation(name: str, question: Question, schema: Json | None = None) -> Json:
    is_csv = question.fields is None
    content = (
        {"text/csv": {"schema": _TEXT}} if is_csv else {"application/json": {"schema": _object(question.fields or {})}}
    )
    refusal = {"application/json": {"schema": _object({"error": _TEXT})}}
    return {
        "operationId": name,
        "summary": question.summary,
        "parameters": [
            {"name": one, "in": "query", "schema": PARAMETERS[one][0], "description": PARAMETERS[one][1]}
            for one in question.parameters
        ],
        "responses": {
            "200": {
                "description": question.summary,
                "content": {"application/json": {"schema": schema}} if schema else content,
            },
            **{status: {"description": text, "content": refusal} for status, text in _REFUSALS.items()},
        },
    }


def openapi(monitors: list[str]) -> Json:
    """The description, for a server with these monitors. Its address is relative, so it holds under a path prefix."""
    name = {"name": "name", "in": "path", "required": True, "schema": _TEXT | {"enum": monitors}}
    listed = {"type": "array", "items": _object({"name": _TEXT, "title": _TEXT})}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Greenshoots", "version": "1", "description": "Read-only. Each answer is its command's."},
        "servers": [{"url": "."}],
        "paths": {
            "/monitors": {"get": _operation("monitors", MONITORS, listed)},
            **{
                f"/monitors/{{name}}/{command}": {"parameters": [name], "get": _operation(command, question)}
                for command, question in OF_A_MONITOR.items()
            },
            "/board": {"get": _operation("board", BOARD)},
        },
    }
