"""Mid-tones that read on light and dark pages alike, and apart for colour-blind readers."""

from greenshoots.data.monitor.definition import Definition
from greenshoots.model.charts.chart import NEUTRAL

BLUE = "#2f7fc1"
RED = "#d1495b"
GREEN = "#1b9e77"
AMBER = "#d98e04"
GREY = NEUTRAL
PALE_GREY = "#bcc3cb"
SLATE = "#566677"

PHASE_COLOURS = {"recession": RED, "double dip": "#9b5fc0", "green shoots": GREEN}
FORECASTER_COLOURS = ("#9b5fc0", GREEN, BLUE, AMBER, "#a6761d", GREY)

# After Okabe and Ito, then Tol; then enough others for twenty series.
INDICATOR_COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999933",
    "#aa4499", "#44aa99", "#7b6fd0", "#cc6677", "#a6761d", "#6699cc", "#8c564b",
    "#e7298a", "#66a61e", "#17becf", "#f08f70", "#5254a3", "#bcbd22",
)  # fmt: skip


def indicator_colour(definition: Definition, series_id: str) -> str:
    """One colour per indicator, on every page."""
    position = [series.id for series in definition.series].index(series_id)
    return INDICATOR_COLOURS[position % len(INDICATOR_COLOURS)]
