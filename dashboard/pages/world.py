"""World: where is the weakness, and is it spreading?"""

from collections.abc import Iterable
from datetime import date

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.briefing.export.documents import KINDS
from greenshoots.dashboard.charts import world as charts
from greenshoots.dashboard.charts.screen import CONFIG, figure
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.partial_board import PartialBoard
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.world import HISTORIES, world_of
from greenshoots.dashboard.controls.cards import DOWNLOADS, chart_heading
from greenshoots.dashboard.controls.widgets import (
    attributes,
    choices,
    day_picker,
    link,
    notice,
    picker,
    section,
    statistic,
    toolbar,
)
from greenshoots.dashboard.wording import world as words
from greenshoots.dashboard.wording.formats import count
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.calendar.periods import last_day, month_of
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.charts.chart import NoChart
from greenshoots.model.families import FAMILIES, MAIN_MODEL
from greenshoots.model.runtime.cache import fingerprint
from greenshoots.model.world.board import Board, Row

from . import adding
from .page import Page

_PATIENCE_SECONDS = 0.5
_EARLIEST = date(1900, 1, 1)
_NUMERIC = ("chance", "change", "weight")


def token(world: PartialBoard) -> str:
    """What the page's script compares with the server's, to know when to draw again."""
    return fingerprint(world.versions, world.board.as_of, world.steps)


def controls(context: PageContext) -> list[Component]:
    """The two days, steps of a month, the model, and the search box."""
    view, model = context.view, context.view.get("model", MAIN_MODEL)
    models = {name: family.title for name, family in FAMILIES.items() if family.gives_probability}
    others = [picker("Model", "model", models, model), *adding.search_box()]
    try:
        board = world_of(context.workspace, view).board
    except MonitorError:  # the page says what is wrong
        return [link(View(view.page), "Start again", dict.fromkeys(dict(view.query)), "choice"), *others]
    month, known = month_of(board.as_of), bool(view.get("day")) or any(row.summary for row in board.rows)
    last = max([date.today(), *(row.identity.last_release for row in board.rows if row.identity)])
    targets = (
        ("←", "A month earlier", last_day(month - 1)),
        ("→", "A month later", last_day(month + (board.as_of == last_day(month)))),
        ("Latest", "Latest release", ""),
    )
    steps = [
        link(view, text, {"day": str(day), "since": None}, "choice", aria_label=name, title=name)
        for text, name, day in targets
    ]
    return [
        day_picker("As of", "day", board.as_of if known else None, _EARLIEST, last),
        html.Div(steps * known, className="choices"),
        day_picker("Change since", "since", board.since if known else None, _EARLIEST, board.as_of),
        *others,
    ]


def layout(context: PageContext) -> list[Component]:
    """The index and its charts, the heatmap and the table, from as many monitors as are ready."""
    added = adding.progress(context)  # first, so that the board has an economy that has just come
    view, world = context.view, world_of(context.workspace, context.view, _PATIENCE_SECONDS)
    shown, board = token(world), world.board
    filling = board.pending
    state = html.Div(
        [*added, *([_progress(board)] if filling else [])],
        id="world",
        className="filling" if filling else "",
        **attributes(data_token=shown),
    )
    if not board.weights.any():
        return [state, html.H1("Working out the economies" if filling else words.headline(board)), _table(board, view)]
    spans = choices(view, "Period shown", "span", charts.SPANS), choices(view, "Hindsight", "history", HISTORIES)
    return [
        state,
        html.Div(html.H1(words.headline(board)), className="lead"),
        html.Div([statistic(*one) for one in words.key_figures(board)], className="statistics"),
        html.Div([notice(text) for text in words.caveats(board)]),
        _card(board, view, "weakness", *spans),
        html.Div([_card(board, view, "contributions"), _card(board, view, "weakness-news")], className="columns"),
        _card(board, view, "economies", choices(view, "Order of the economies", "order", charts.ORDERS)),
        _table(board, view),
        section("Briefing", _files(view, "briefing", ((key, kind.label) for key, kind in KINDS.items()), "choice")),
        section("How to read this", html.P(words.METHOD, className="subtitle")),
        html.P(words.source(board), className="source"),
    ]


def _progress(board: Board) -> Component:
    total, glanced = len(board.rows), sum(bool(row.summary or row.error) for row in board.rows)
    done = glanced + sum(not row.pending for row in board.rows)
    text = f"{glanced} of {words.economies(total)} so far." if glanced < total else "Working out phases and causes."
    bar = html.Progress(value=str(done), max=2 * total, **attributes(aria_label="Economies worked out"))
    return html.P([bar, f"{text} Results are kept, so next time is quick."], className="subtitle")


def _files(view: View, name: str, kinds: Iterable[tuple[str, str]], class_name: str = "") -> Component:
    links = [
        html.A(
            label,
            href=f"./world/{name}.{extension}{view.search()}",
            download="",
            className=f"download {class_name}",
            **attributes(aria_label=f"Download as {label}"),
        )
        for extension, label in kinds
    ]
    return html.Div(links, className="choices" if class_name else "downloads")


def _address(board: Board, view: View, row: Row, page: str = "") -> str:
    """Of one of the economy's own pages on the same day; or of its Data page, if that is where the fix is."""
    kept = {name: view.get(name) for name in ("model", "method", "refit")}
    is_latest = not (row.summary and row.identity) or board.as_of == row.identity.last_release
    day = None if is_latest or not board.current[board.rows.index(row), -1] else str(board.as_of)
    return View("data" if row.error and not row.identity else page).link({"economy": row.entry.key, "day": day, **kept})


def _card(board: Board, view: View, name: str, *choosers: Component) -> Component:
    try:
        chart = charts.CHARTS[name](board, view)
    except NoChart as reason:
        return html.Section([notice(str(reason)), toolbar(*choosers)], className="card")
    graph = dcc.Graph(id=f"{name}-graph", figure=figure(chart), config=CONFIG, style={"height": chart.height})
    rows = charts.heatmap_rows(board, view) if name == "economies" else []
    links = {"data_rows": " ".join(_address(board, view, board.rows[k]) for k in rows)} if rows else {}
    files = _files(view, name, ((kind, kind.upper()) for kind in DOWNLOADS))
    return html.Section(
        [
            html.Div(chart_heading(name, chart), className="chart-heading"),
            html.Div(graph, role="img", **attributes(aria_label=f"{chart.title}. {chart.subtitle}", **links)),
            html.Div([toolbar(*choosers), files], className="chart-foot"),
        ],
        id=name,
        className="card",
    )


def _line(board: Board, view: View, position: int, label: str) -> Component:
    row, cells = board.rows[position], words.cells(board, position)
    name: list[Component | str] = [html.A(label, href=_address(board, view, row), title=row.name)]
    if row.identity and row.identity.definition.simulated:
        name.append(" (simulated)")
    if row.detail and row.detail.warnings:
        text = " ".join(map(page_words, row.detail.warnings))
        label = f"{count(len(row.detail.warnings), 'warning')}: {text}"
        name.append(html.Span("!", title=text, className="doubt", role="img", **attributes(aria_label=label)))
    head, reason = html.Th(name, scope="row"), page_words(words.left_out(board, position))
    if reason or row.summary is None:
        remark: list[Component | str] = [reason or "Working…"]
        if board.held_out[position] and row.identity and not row.identity.misread:
            remark += [" ", html.A("Look at the findings", href=_address(board, view, row, "data"))]
        return html.Tr([head, html.Td(remark, colSpan=len(cells), className="remark")])
    shown: dict[str, Component | str] = dict(cells._asdict())
    if row.detail and row.detail.phase:
        shown["phase"] = html.Span(cells.phase, className=f"badge small {row.detail.phase.replace(' ', '-')}")
    shown |= {"phase": "…"} if row.pending else {"cause": page_words(row.error)} if row.error else {}
    return html.Tr([head, *(html.Td(cell, className=_class_of(column)) for column, cell in shown.items())])


def _class_of(column: str) -> str:
    return "number" if column in _NUMERIC else column


def _table(board: Board, view: View) -> Component:
    labels = words.labels(board)
    headings = [html.Th(text, className=_class_of(name)) for name, text in words.columns(board)._asdict().items()]
    lines = [_line(board, view, k, labels[k]) for k in charts.table_rows(board, view)]
    content = html.Table([html.Thead(html.Tr([html.Th("Economy"), *headings])), html.Tbody(lines)])
    region = html.Div(
        content, id="board", className="table", tabIndex=0, role="region", **attributes(aria_label="Economies")
    )
    files = html.Div(_files(view, "table", [("csv", "CSV")]), className="chart-foot")
    return section("Economy by economy", region, files)


PAGE = Page("world", "World", layout, actions={"add-economy": adding.start}, needs_model=False, controls=controls)
