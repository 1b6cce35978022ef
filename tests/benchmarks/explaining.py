"""The figures in docs/reference/explaining.md, and the length of the usual briefing."""

import io
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from pptx import Presentation
from pypdf import PdfReader

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.briefing.export.documents import render
from greenshoots.dashboard.briefing.house import House
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.wording.record import signal_table
from greenshoots.data.readers.outside import outside_series
from greenshoots.model import Monitor

from ..support.briefings import slide_text
from ..support.economies import case
from ..support.pages import drawn
from ..support.reference import reference_folder
from ..support.weekly import long_economy
from .timing import seconds


def explain_speed():
    """`Day.explain` with the fit at hand"""
    with tempfile.TemporaryDirectory() as folder:
        one, rng = long_economy(35, 0, "weekly"), np.random.default_rng(0)
        copies = [one.rows.assign(series=f"s{k}", value=one.rows["value"] + rng.normal(size=420)) for k in range(200)]
        wide = replace(one, series=[{"id": f"s{k}", "block": str(k % 10)} for k in range(200)], rows=pd.concat(copies))
        for name, source in (("us", "us"), ("200 series in 10 blocks", wide.write(Path(folder)))):
            day = Monitor.open(source).as_of()
            _ = day.probability
            yield f"{name}: {seconds(day.explain):.2f} s"


def signals():
    """Our warning and call beside the familiar rules, on true US vintages"""
    (sahm,) = outside_series(reference_folder() / "reference" / "sahm_real_time.csv").values()
    for name, window in (("us-wide", ("2000-01-01", None)), ("us-1966-1999", (None, "1999-12-31"))):
        record = Monitor.open(case(name).folder).score(*window, signals={"published Sahm": sahm >= 0.5}, gdp=False)
        columns, rows = signal_table(record)
        yield from (" | ".join(row) for row in (columns, *rows))


def briefing_length():
    """The usual briefing on each monitor's last day: the first slide's words, the slides, and the PDF's pages"""
    for monitor in ("us", "brazil", *sorted((reference_folder() / "bench").glob("*/"))):
        briefing = drawn(compose, Workspace([monitor]), "")
        slides = Presentation(io.BytesIO(render(briefing, "pptx", House()))).slides
        pages = PdfReader(io.BytesIO(render(briefing, "pdf", House()))).pages
        words, warned = len(slide_text(slides[0]).split()), len(" ".join(briefing.first_page.warnings).split())
        yield f"{Path(monitor).name}: {words} words ({warned} of warnings), {len(slides)} slides, {len(pages)} pages"


BENCHMARKS = {"explain": explain_speed, "signals": signals, "briefing-length": briefing_length}
