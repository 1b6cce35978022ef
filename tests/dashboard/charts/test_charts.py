import io
import re
from datetime import date
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.charts.catalogue import CHARTS, OF_A_DRAFT
from greenshoots.dashboard.charts.screen import figure
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.server.app import create_app
from greenshoots.dashboard.wording import formats
from greenshoots.dashboard.wording.narrative import headline
from greenshoots.model.charts.chart import Bars, NoChart

from ...support.models import CHART_OPTIONS, QUICK_MODELS

DAY = "2009-03-15"
OF_A_MONITOR = [name for name in CHARTS if name != OF_A_DRAFT]


def options(name):
    return f"day={DAY}&revised=jobs&" + urlencode(CHART_OPTIONS.get(name, {}))


@pytest.fixture(scope="module")
def workspace(economy_folder):
    return Workspace([economy_folder])


def chart(workspace, name, search=None):
    return CHARTS[name](PageContext(workspace, View.parse("", search or options(name))))


def download(workspace, name):
    client = create_app(workspace).server.test_client()
    while (reply := client.get(f"/chart/{name}")).status_code == 503:
        pass
    return reply


def test_months_outside_the_chronology_are_not_drawn_as_expansion(economy, tmp_path):
    folder = economy.headed(dated_from="2004-01").write(tmp_path)
    shades = chart(Workspace([folder]), "probability", f"day={DAY}&span=all").marks
    spans = {mark.name: [(str(a)[:7], str(b)[:7]) for a, b in mark.spans] for mark in shades if hasattr(mark, "spans")}
    assert spans["Recessions (the monitor's dates)"] == [("2004-09", "2005-06")]
    assert [spans["Not dated"][0][1], spans["Not dated"][1]] == ["2004-01", ("2008-04", "2009-02")]


@pytest.mark.parametrize("name", OF_A_MONITOR)
def test_every_chart_downloads_and_says_what_it_rests_on(workspace, name):
    assert download(workspace, f"{name}.pdf?{options(name)}").data.startswith(b"%PDF")
    numbers = pd.read_csv(io.BytesIO(download(workspace, f"{name}.csv?{options(name)}").data))
    assert "SIMULATED" in numbers["source"][0]
    assert any(word in chart(workspace, name).subtitle.lower() for word in ("real-time", "smoothed", "as published"))


@pytest.mark.parametrize(("extension", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml")])
def test_image_types(workspace, extension, start):
    assert download(workspace, f"heatmap.{extension}").data.startswith(start)


@pytest.fixture(scope="module")
def cut(economy, tmp_path_factory):
    return Workspace([economy.until(DAY).write(tmp_path_factory.mktemp("cut"))])


@pytest.mark.parametrize("name", OF_A_MONITOR)
def test_no_chart_changes_when_later_rows_are_deleted(workspace, cut, name):
    ours, expected = chart(cut, name), chart(workspace, name)
    assert (ours.title, repr(figure(ours))) == (expected.title, repr(figure(expected)))


@pytest.mark.parametrize("model", QUICK_MODELS)
@pytest.mark.parametrize(
    "search", ["day=2007-01-01", "day=2014-05-05&span=3&form=index&zoom=0.5&overlay=gdp&compare=2008-08-08"]
)
def test_pages_draw_on_the_first_day_and_long_after_the_last(workspace, model, search):
    for path, page in PAGES.items():
        context = PageContext(workspace, View.parse(path, f"{search}&model={model}"))
        assert len(page.layout(context)) > 1


def test_the_tendency_has_a_chart_of_its_own(workspace):
    assert list(chart(workspace, "tendency").numbers) == ["Leading-indicator model"]
    assert "Two-step model" in chart(workspace, "models").numbers
    assert "Leading-indicator model" not in chart(workspace, "models").numbers


def test_a_model_with_no_probability_says_so(workspace):
    with pytest.raises(NoChart, match="no recession probability"):
        chart(workspace, "probability", "model=linear")


def test_the_tipping_point_is_where_the_probability_is_one_half(workspace):
    day = PageContext(workspace, View.parse("", "day=2008-07-20")).day
    tipping = day.response("mood").tipping_point
    assert day.what_if(mood=tipping).probability == pytest.approx(0.5, abs=1e-6)
    assert chart(workspace, "response", "day=2010-08-20&focus=gdp").title.startswith("No tipping point")


def test_a_title_gives_a_tipping_point_only_within_reach(workspace):
    calm = chart(workspace, "response", "day=2008-07-20&focus=mood")
    assert calm.title == "Only an extreme figure for mood would take the chance above 50%"
    assert any(re.fullmatch(r"Tipping point \d\d\.\d", getattr(mark, "name", "")) for mark in calm.marks)
    near = chart(Workspace(["us"]), "response", "day=2001-01-20&focus=claims").title
    assert re.search(r"more likely than not with initial jobless claims above \d{3},000 claims a week", near)


def test_a_year_of_impacts_keys_few_series_and_loses_none():
    impacts = chart(Workspace(["us"]), "impacts", "day=2008-05-16")
    bars = [mark for mark in impacts.marks if isinstance(mark, Bars)]
    assert len({bar.name for bar in bars}) == len({bar.colour for bar in bars}) == 10
    assert len(impacts.numbers.columns) > 10
    assert sum(bar.size.sum() for bar in bars) == pytest.approx(impacts.numbers.to_numpy().sum())


@pytest.mark.parametrize(
    ("figure", "likely_range", "shown"), [(324_356, 30_000, 324_000), (158_881, 40, 158_881), (-275, 300, -275)]
)
def test_an_estimated_count_has_no_idle_digits(figure, likely_range, shown):
    assert formats.rounded_estimate(figure, likely_range) == shown


@pytest.mark.parametrize("name", ["news", "gdp-news", "impacts", "gdp-path"])
def test_blocks_hold_what_their_series_do(workspace, name):
    series, blocks = (chart(workspace, name, f"day={DAY}&since=2009-01-31&by={by}") for by in ("series", "block"))
    bars = [{bar.name: bar.size.sum() for bar in one.marks if isinstance(bar, Bars)} for one in (series, blocks)]
    assert sum(bars[1].values()) == pytest.approx(sum(bars[0].values()), abs=1e-9)
    assert ("Labour" in bars[0], "Labour" in bars[1]) == (False, True)


def test_the_bars_of_2020_do_not_flatten_the_others():
    gdp = chart(Workspace(["us"]), "gdp", "day=2022-02-28")
    assert gdp.subtitle.endswith("The axis cuts off 2020 Q2 and 2020 Q3.")
    assert gdp.numbers["mean"].min() < -25 < -15 < gdp.y.limits[0] < gdp.numbers["low90"].min()


def test_cycles_are_aligned_at_their_peaks_and_1980_is_a_double_dip():
    workspace = Workspace(["us"])
    cycles = chart(workspace, "past-cycles", "day=2010-06-30&overlaid=payrolls")
    levels = PageContext(workspace, View.parse("", "day=2010-06-30")).dataset.vintages.published(date(2010, 6, 30))
    jobs = 100 * np.log(levels.frame()["payrolls"])
    expected = jobs[["2007-06", "2007-12", "2009-12"]] - jobs["2007-12"]
    assert cycles.numbers["Dec 2007"][[-6, 0, 24]].tolist() == pytest.approx(expected.tolist())
    assert [mark.name for mark in cycles.marks if "then a" in mark.name] == ["Jan 1980, then a double dip"]
    assert next(mark for mark in cycles.marks if mark.name == "Double dip").x.tolist() == [18]


def test_a_label_is_no_formula_in_a_spreadsheet(economy, tmp_path):
    hostile = Workspace([economy.headed(name="@sum").with_series("jobs", label="=1+1").write(tmp_path)])
    for name in ("impacts", "news"):
        text = download(hostile, f"{name}.csv?day={DAY}").text
        assert text.count("=1+1") == text.count("'=1+1") > 0
        assert "'@sum" in text


@pytest.mark.parametrize(
    ("value", "text"), [(0.00123, "0.0012"), (-0.05, "−0.050"), (0.5, "0.50"), (12.34, "12.3"), (0.0, "0.00")]
)
def test_small_figures_keep_their_digits(value, text):
    assert formats.figure(value) == text


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([0.0075, -0.039, 0.41, float("nan")], ["0.01", "−0.04", "0.41", "–"]),
        ([0.0076, -0.039], ["0.008", "−0.039"]),
        ([0.44, 1500.0], ["0.4", "1,500"]),
    ],
)
def test_figures_side_by_side_share_their_decimals(values, texts):
    assert [formats.figure(value, values) for value in values] == texts


def test_the_headline_never_contradicts_its_number(workspace):
    days = (
        PageContext(workspace, View(""))
        .monitor.replay()
        .table.query("phase == 'recession' and probability < 0.5 and latest_probability < 0.5")
        .index
    )
    context = PageContext(workspace, View.parse("", f"day={days[0]:%F}"))
    context.prepare()
    assert "has not yet been called over" in headline(context)


def test_a_briefing_follows_its_news_chart_and_outlives_stale_choices(workspace):
    choices = {"day": DAY, "chart.news": "since=2008-06-01", "chart.factor": "overlay_file=gone", "set.shares": "1"}
    briefing = compose(PageContext(workspace, View.parse("", urlencode(choices))))
    assert [part.heading for part in briefing.first_page.sections[1:3]] == [
        "What changed since 1 June 2008",
        "What moved the GDP nowcast",
    ]
    assert "“factor” is left out" in briefing.method.paragraphs[-1]


def test_bad_downloads_are_refused_in_plain_text(workspace):
    replies = [download(workspace, name) for name in ("heatmap.exe", "gdp.png?day=<b>")]
    assert [(reply.status_code, reply.mimetype) for reply in replies] == [(404, "text/plain"), (400, "text/plain")]
