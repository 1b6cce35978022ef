"""A briefing as one HTML file with no script and nothing to fetch."""

import base64
from html import escape
from importlib.resources import files

from greenshoots.dashboard.briefing.contents import Briefing, Section
from greenshoots.dashboard.charts.chart import Chart
from greenshoots.dashboard.charts.palette import GREEN

from .image import INK, MUTED, chart_image

_STYLE = f"""
body {{ max-width: 860px; margin: 32px auto; padding: 0 18px; color: {INK}; background: #fff; }}
body {{ font: 17px/1.45 "Source Sans Pro", sans-serif; }}
header {{ padding-bottom: 4px; border-bottom: 2px solid {GREEN}; }}
h1, h2 {{ font-weight: 600; line-height: 1.2; overflow-wrap: anywhere; }}
h2 {{ margin: 28px 0 4px; font-size: 20px; }}
p {{ margin: 6px 0; }}
header, .note {{ color: {MUTED}; font-size: 14px; }}
figure {{ margin: 0; break-inside: avoid; }}
img {{ width: 100%; }}
"""


def _embedded(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _font(name: str, weight: int) -> str:
    font = files("greenshoots.assets").joinpath("fonts", f"SourceSansPro-{name}.ttf").read_bytes()
    return (
        "@font-face "
        f'{{ font-family: "Source Sans Pro"; font-weight: {weight}; src: url({_embedded(font, "font/ttf")}); }}'
    )


def _section(section: Section) -> str:
    return f"<h2>{escape(section.heading)}</h2>" + "".join(f"<p>{escape(text)}</p>" for text in section.paragraphs)


def _figure(chart: Chart) -> str:
    image = _embedded(chart_image(chart, "svg", captions=False), "image/svg+xml")
    return (
        f'<figure><h2>{escape(chart.title)}</h2><p class="note">{escape(chart.subtitle)}</p>'
        f'<img alt="{escape(chart.title)}" src="{image}"><figcaption '
        f'class="note">{escape(chart.source)}</figcaption></figure>'
    )


def render(briefing: Briefing) -> bytes:
    """The page's bytes, with its fonts and charts embedded."""
    parts = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(briefing.title)}</title>",
        f"<style>{_font('Regular', 400)}{_font('Semibold', 600)}{_STYLE}</style></head><body>",
        f"<header>{escape(briefing.title)}. {escape(briefing.caveat)}</header>",
        f"<main><h1>{escape(briefing.headline)}</h1>",
        *map(_section, briefing.summary),
        *map(_figure, briefing.charts.values()),
        _section(briefing.method),
        "</main></body></html>",
    ]
    return "\n".join(parts).encode()
