"""Results show themselves in a notebook, and plot what they hold."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure

from greenshoots.model import Monitor

DAY = "2008-08-12"
RESULTS = {
    "day": lambda _, day: day,
    "news": lambda _, day: day.news("2008-03-01"),
    "no news": lambda _, day: day.news(DAY),
    "path": lambda _, day: day.gdp_path("2008Q1"),
    "scenario": lambda _, day: day.what_if(published={"output": -2}),
    "response": lambda _, day: day.response("output"),
    "estimates": lambda _, day: day.fit(),
    "replay": lambda monitor, _: monitor.replay("2008-01-01", DAY),
}
OF_REGIMES = {
    "map": lambda _, day: day.response_map("output", "jobs"),
    "record": lambda monitor, _: monitor.score("2008-01-01", "2008-12-31", gdp=False),
}


@pytest.fixture(scope="module")
def folder(economy, tmp_path_factory):
    awkward = economy.headed(name="<i>Ruritania").with_series("output", label="Output in $ & <b>_$")
    return awkward.write(tmp_path_factory.mktemp("awkward"))


def plotted(result):
    axes = result.plot(Figure().subplots())
    axes.figure.savefig(io.BytesIO(), format="svg")
    return axes


@pytest.mark.parametrize(
    ("model", "name"),
    [("switching", name) for name in RESULTS | OF_REGIMES] + [("linear", name) for name in RESULTS if name != "replay"],
)
def test_a_result_says_what_it_rests_on_and_keeps_labels_as_text(folder, model, name):
    monitor = Monitor.open(folder, model=model)
    result = (RESULTS | OF_REGIMES)[name](monitor, monitor.as_of(DAY))
    html = result._repr_html_()
    assert "&lt;i&gt;Ruritania; SIMULATED" in html
    assert not [fault for fault in ("<b>_", "nan", "None", "no probability") if fault in html]
    assert "SIMULATED" in plotted(result).texts[0].get_text()


def test_plots_hold_the_results_own_figures(folder):
    day = Monitor.open(folder).as_of(DAY)
    smoothed = next(line for line in plotted(day).lines if line.get_label() == "Smoothed")
    assert np.asarray(smoothed.get_ydata()) == pytest.approx(100 * day.history["smoothed"].to_numpy())
    news = day.news("2008-03-01")
    assert sum(bar.get_width() for bar in plotted(news).patches) == pytest.approx(100 * (news.after - news.before))
    response = day.response("output")
    assert np.asarray(plotted(response).lines[0].get_xdata()) == pytest.approx(
        100 * np.expm1(response.curve.index / 100)
    )
    assert f"<b>{day.probability:.0%}</b>" in day._repr_html_()
