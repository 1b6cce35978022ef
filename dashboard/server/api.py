"""The read-only web API: the commands' answers, worked out in the queue."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request

from greenshoots.dashboard.context import partial_board
from greenshoots.dashboard.context.job import Pending, Task
from greenshoots.dashboard.context.selection import Selection
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.questions import board, explain, history, news, score, status, what_if
from greenshoots.dashboard.questions.serialising import as_csv, as_json
from greenshoots.dashboard.questions.settings import parse_settings
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.model.families import MAIN_MODEL, family_named
from greenshoots.model.world.entry import Recipe

from .api_description import BOARD, DESCRIPTION, MONITORS, OF_A_MONITOR, PARAMETERS, Question, openapi
from .downloads import holding

Given = tuple[tuple[str, Any], ...]  # a request's parameters, in a form that can be a task's

_ROOT = "/api/v1"
_FLAGS = {"true": True, "1": True, "false": False, "0": False}
_SMALL = ("status", "explain")  # answers that the queue may keep
_POLL_SECONDS = 0.3


def add_api_routes(server: Flask, workspace: Workspace) -> None:
    """Add /api/v1. Any other path under /api is refused in JSON, and not taken for a page."""

    @server.get(f"{_ROOT}/openapi.json")
    def api_description() -> Response:
        return _reply(DESCRIPTION, lambda _: as_json(openapi(list(workspace.folders))))

    @server.get(f"{_ROOT}/monitors")
    def api_monitors() -> Response:
        return _reply(MONITORS, lambda _: as_json([{"name": k, "title": v} for k, v in workspace.titles().items()]))

    @server.get(f"{_ROOT}/monitors/<name>/<command>")
    def api_monitor(name: str, command: str) -> Response:
        if command not in OF_A_MONITOR:
            return _refusal(f"There is no command '{command}'. {suggest(command, OF_A_MONITOR)}", 404)

        def ask(given: Given) -> str:
            _folder(workspace, name)
            options = dict(given)
            chosen = {"economy": name, "model": options.get("model"), "refit": options.get("refit")}
            selection = Selection(
                workspace, View("").changed(chosen | {"method": "plain" * options.get("plain", False)})
            )
            task = selection.task(
                "Working out the answer", _answer, command, given, long=command in ("score", "replay")
            )
            return workspace.background.result(task, keep=command in _SMALL)

        return _reply(OF_A_MONITOR[command], ask)

    @server.get(f"{_ROOT}/board")
    def api_board() -> Response:
        return _reply(BOARD, lambda given: _ask_board(workspace, dict(given)))

    @server.get("/api", strict_slashes=False, defaults={"_rest": ""})
    @server.get("/api/<path:_rest>")
    def api_unknown(_rest: str) -> Response:
        return _refusal("There is no such path. See api/v1/openapi.json.", 404)


def _refusal(message: str, code: int) -> Response:
    return Response(as_json({"error": page_words(message)}), code, mimetype="application/json")


def _folder(workspace: Workspace, name: str) -> Path:
    try:
        return workspace.folder(name)
    except MonitorError:
        abort(_refusal(f"There is no monitor '{name}'. {suggest(name, workspace.folders)}", 404))


def _reply(question: Question, ask: Callable[[Given], str]) -> Response:
    try:
        given = tuple((name, _value(question, name, texts)) for name, texts in sorted(request.args.lists()))
        answer = holding(lambda: ask(given), _refusal)
    except MonitorError as error:
        return _refusal(str(error), 400)
    return Response(answer, mimetype="text/csv" if question.fields is None else "application/json")


def _value(question: Question, name: str, texts: list[str]) -> object:
    if name not in question.parameters:
        hint = suggest(name, question.parameters) if question.parameters else "This path takes none."
        raise MonitorError(f"There is no parameter '{name}'. {hint}")
    schema, text = PARAMETERS[name][0], texts[0]
    if schema["type"] == "array":
        return tuple(texts)
    if len(texts) > 1 or not text:
        raise MonitorError(f"Give '{name}' one value, or leave it out.")
    allowed: dict[str, object] = {one: one for one in schema.get("enum", ())}
    if schema["type"] == "boolean":
        allowed, text = dict(_FLAGS), text.lower()
    elif schema["type"] == "integer":
        allowed = {str(one): one for one in range(schema["minimum"], schema["maximum"] + 1)}
    if allowed and text not in allowed:
        raise MonitorError(f"'{name}' cannot be '{text}'. Choose from: {', '.join(allowed)}.")
    return allowed.get(text, text)


def _answer(workspace: Workspace, view: View, command: str, given: Given) -> str:
    selection, options = Selection(workspace, view), dict(given)
    monitor, as_of = selection.monitor, options.get("as_of")
    days = options.get("from"), options.get("to"), as_of
    match command:
        case "history":
            return as_csv(history.history(monitor, as_of).table)
        case "replay":
            return as_csv(history.replay(monitor, *days).table)
        case "status":
            return as_json(status.status(monitor, as_of).fields())
        case "explain":
            return as_json(explain.explain(monitor, as_of).fields())
        case "news":
            return as_json(news.news(monitor, *days).fields())
        case "score":
            return as_json(score.score(monitor, *days).fields())
    values, published = (parse_settings(options.get(name), name) for name in ("set", "published"))
    rest = {name: options[name] for name in ("path", "signal", "months", "phases") if name in options}
    return as_json(
        what_if.what_if(monitor, selection.family, as_of, values=values, published=published, **rest).fields()
    )


def _ask_board(workspace: Workspace, options: dict[str, Any]) -> str:
    names = dict.fromkeys(options.get("monitor") or workspace.without_drafts)
    monitors = tuple((name, _folder(workspace, name)) for name in names)
    family_named(model := options.get("model", MAIN_MODEL))
    recipe = Recipe(model, options.get("refit"), False if options.get("plain") else None)
    as_of, since = (parse_day(options[name]) if name in options else None for name in ("as_of", "since"))
    question = partial_board.Question(as_of, since, recipe=recipe)
    found = partial_board.board_within(_POLL_SECONDS, workspace, monitors, question)
    if found.awaited:
        raise Pending("Working out the economies", *found.steps)
    task = Task("Working out the economies", _standings, (monitors, question), "".join(found.versions.values()))
    return workspace.background.result(task, keep=False)


def _standings(workspace: Workspace, monitors: tuple[tuple[str, Path], ...], question: partial_board.Question) -> str:
    """The board's parts are in the queue by now."""
    return as_json(board.standings(partial_board.PartialBoard(workspace, monitors, question).board).fields())
