import io
import re
import zipfile

import openpyxl
import pytest
from pptx import Presentation
from pypdf import PdfReader

from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.wording.formats import percent
from greenshoots.model import Monitor

from ...support.commands import run
from ...support.models import CHART_OPTIONS

DAY = "2008-07-20"
FORMULA, MARKUP = "=1+1", "<img src=x> $a$"


@pytest.fixture(scope="module")
def folder(economy, tmp_path_factory):
    hostile = economy.with_series("jobs", label=FORMULA).with_series("mood", label=MARKUP)
    return hostile.with_series("sales", label="{=2+2}").write(tmp_path_factory.mktemp("hostile"))


@pytest.fixture
def export(folder, tmp_path):
    def write(extension, *options):
        out = tmp_path / f"briefing.{extension}"
        outcome = run(
            "export", folder, "--out", out, "--as-of", DAY, "--since", "2008-06-01", "--set", "jobs=0.5", *options
        )
        assert outcome.code == 0, outcome.err
        return out

    return write


EVERY_CHART = [
    part
    for name in CHARTS
    if name not in ("revisions", "cycles", "variant")  # here there is no revision, one cycle and no draft
    for part in ("--chart", ".".join([name, *CHART_OPTIONS.get(name, {}).values()]))
]


def no_formulas(workbook):
    with zipfile.ZipFile(workbook) as parts:
        return not any(re.search(rb"<f[ >]", parts.read(name)) for name in parts.namelist() if "worksheets/" in name)


def test_the_pdf_says_what_the_numbers_say(export, folder):
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(export("pdf")).pages]
    day, text = Monitor.open(folder).as_of(DAY), " ".join(pages)
    assert f"July 2008 is {percent(day.probability)}" in text
    assert f"would be {percent(day.what_if(jobs=0.5).probability)}" in text
    assert f"{day.upcoming['expected']['mood']:.1f} expected" in text
    assert FORMULA in text
    assert MARKUP in text
    assert all("SIMULATED" in page for page in pages)


def test_slides_have_native_charts_whose_labels_are_no_formulas(export):
    deck = Presentation(export("pptx", *EVERY_CHART))
    charts = [shape.chart for slide in deck.slides for shape in slide.shapes if shape.has_chart]
    assert len(charts) == len(EVERY_CHART) // 2 - 2  # with the first slide's; the heatmaps are pictures
    assert FORMULA in {series.name for chart in charts for series in chart.plots[0].series}
    assert all(no_formulas(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)) for chart in charts)
    assert all("SIMULATED" in " ".join(s.text for s in slide.shapes if s.has_text_frame) for slide in deck.slides)


def test_a_native_chart_holds_the_probabilities(export, folder):
    chart = next(
        shape.chart
        for shape in Presentation(export("pptx", "--chart", "probability")).slides[2].shapes
        if shape.has_chart
    )
    smoothed = next(series for series in chart.plots[0].series if series.name == "Smoothed")
    assert smoothed.values == pytest.approx(tuple(Monitor.open(folder).as_of(DAY).history["smoothed"]), abs=1e-6)


def test_the_workbook_holds_the_numbers_as_numbers_and_labels_as_text(export, folder):
    path = export("xlsx", *EVERY_CHART)
    book = openpyxl.load_workbook(path)
    header, *rows = book["Chart 1"].iter_rows(min_row=5, values_only=True)
    assert header == ("month", "smoothed", "filtered")
    assert [row[1] for row in rows] == pytest.approx(Monitor.open(folder).as_of(DAY).history["smoothed"].tolist())
    assert FORMULA in {cell for sheet in book for row in sheet.iter_rows(values_only=True) for cell in row}
    assert no_formulas(path)


def test_the_web_page_fetches_nothing_and_escapes_labels(export):
    page = export("html").read_text()
    assert all(address.startswith("data:") for address in re.findall(r'(?:src="|href="|url\()([^")]*)', page))
    assert "&lt;img src=x&gt;" in page
    assert "<img src=x" not in page
    assert page.count("<figure>") == 4
    assert export("html", "--annex").read_text().count("<figure>") == 9


def test_a_model_with_no_probability_still_briefs(export):
    assert "is left out" in export("html", "--model", "linear").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out {}/a.odt", "End its name in .pdf"),
        ("--out {}/missing/a.html", "Cannot write"),
        ("--out {}/a.html --chart heetmap", "Did you mean 'heatmap'"),
        ("--out {}/a.html --set job=1", "Did you mean 'jobs'"),
        ("--out {}/a.html --since 2030-01-01", "Swap"),
    ],
)
def test_mistakes_write_nothing(folder, tmp_path, options, message):
    outcome = run("export", folder, *options.format(tmp_path).split())
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert message in outcome.err
