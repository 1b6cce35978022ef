"""A briefing as one HTML file with no script and nothing to fetch."""

import base64
from html import escape
from importlib.resources import files

from greenshoots.dashboard.briefing.document import Briefing, KeyFigure, Section, Table
from greenshoots.dashboard.briefing.house import House
from greenshoots.model.charts.chart import Chart

from .image import chart_image
from .lettering import ALERT, GRID, INK, MUTED

_STYLE = f"""
body {{ max-width: 860px; margin: 32px auto; padding: 0 18px; color: {INK}; background: #fff; }}
body {{ font: 17px/1.45 "Source Sans Pro", sans-serif; overflow-wrap: anywhere; }}
header {{ display: flex; align-items: end; justify-content: space-between; gap: 16px; padding-bottom: 4px; }}
header {{ border-bottom: 2px solid var(--accent); }}
header img {{ max-width: 30%; max-height: 44px; }}
h1, h2, b {{ font-weight: 600; line-height: 1.2; }}
h2 {{ margin: 28px 0 4px; font-size: 20px; }}
p {{ margin: 6px 0; }}
header, th, .note {{ color: {MUTED}; font-size: 14px; font-weight: 400; }}
.figures {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); gap: 0 24px; }}
.figures > div {{ display: grid; grid-row: span 3; grid-template-rows: subgrid; font-size: 15px; }}
.value {{ color: var(--figure); font-size: 32px; }}
.warning {{ color: {ALERT}; font-size: 15px; }}
.first-page {{ break-after: page; }}
.table {{ overflow-x: auto; }}
table {{ width: 100%; border-collapse: collapse; font-size: 15px; overflow-wrap: normal; }}
th, td {{ padding: 4px 12px 4px 0; border-bottom: 1px solid {GRID}; text-align: left; }}
.number {{ text-align: right; white-space: nowrap; }}
figure {{ margin: 0; break-inside: avoid; }}
figure img {{ width: 100%; }}
"""


def _embedded(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _font(name: str, weight: int) -> str:
    font = files("greenshoots.assets").joinpath("fonts", f"SourceSansPro-{name}.ttf").read_bytes()
    return (
        "@font-face "
        f'{{ font-family: "Source Sans Pro"; font-weight: {weight}; src: url({_embedded(font, "font/ttf")}); }}'
    )


def _text(tag: str, text: str, kind: str = "") -> str:
    """An element that holds the text as text; nothing if there is none."""
    attribute = f' class="{kind}"' * bool(kind)
    return f"<{tag}{attribute}>{escape(text)}</{tag}>" if text or tag in ("th", "td") else ""


def _section(section: Section, kind: str = "") -> str:
    return _text("h2", section.heading) + "".join(_text("p", text, kind) for text in section.paragraphs)


def _key_figure(figure: KeyFigure) -> str:
    return (
        f"<div>{_text('b', figure.label)}{_text('b', figure.value, 'value')}{_text('p', figure.detail, 'note')}</div>"
    )


def _chart(briefing: Briefing, chart: Chart) -> str:
    image = _embedded(chart_image(chart, "svg", captions=False), "image/svg+xml")
    return (
        f"<figure>{_text('h2', chart.title)}{_text('p', chart.subtitle, 'note')}"
        f'<img alt="{escape(chart.title)}" src="{image}">'
        f"{_text('figcaption', briefing.own_source(chart), 'note')}</figure>"
    )


def _table(table: Table) -> str:
    def row(tag: str, cells: tuple[str, ...]) -> str:
        return f"<tr>{''.join(_text(tag, cell, 'number' * (k in table.numeric)) for k, cell in enumerate(cells))}</tr>"

    rows = row("th", table.columns) + "".join(row("td", cells) for cells in table.rows)
    return f'{_text("h2", table.heading)}<div class="table"><table>{rows}</table></div>'


def render(briefing: Briefing, house: House) -> bytes:
    """The page's bytes, with its fonts, logo and charts embedded."""
    page, again = briefing.first_page, briefing.reproduction("html")
    colours = f":root {{ --accent: {house.accent}; --figure: {(*house.palette, INK)[0]}; }}"
    logo = f'<img alt="Logo" src="{_embedded(house.logo.png, "image/png")}">' if house.logo else ""
    parts = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        _text("title", briefing.title),
        f"<style>{_font('Regular', 400)}{_font('Semibold', 600)}{colours}{_STYLE}</style></head><body>",
        f"<header>{_text('span', house.heading(briefing.title))}{logo}</header>",
        f'<main><div class="first-page">{_text("p", briefing.source, "note")}{_text("h1", page.headline)}',
        f'<div class="figures">{"".join(map(_key_figure, page.figures))}</div>',
        *(_text("p", one, "warning") for one in page.warnings),
        _chart(briefing, page.chart) if page.chart else "",
        *map(_section, page.sections),
        f"{_text('p', page.footnote, 'note')}</div>",
        *map(_section, briefing.background),
        *(_chart(briefing, chart) for chart in briefing.charts.values()),
        *map(_table, briefing.tables),
        _section(briefing.method, "note"),
        f'{_text("h2", again.heading)}<p class="note">{_text("code", again.paragraphs[0])}</p>',
        "</main></body></html>",
    ]
    return "\n".join(parts).encode()
