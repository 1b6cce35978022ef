"""Mid-tones that read on light and dark pages alike, and apart for colour-blind readers."""

from greenshoots.data.monitor.blocks import USUAL, block_of, blocks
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

PAST_CYCLE_COLOURS = (BLUE, GREEN, AMBER, "#9b5fc0", "#17becf", "#8c564b", "#999933", SLATE)

# After Okabe and Ito, then Tol: for things that only need telling apart. The first are the usual blocks'.
DISTINCT_COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7b6fd0", "#999933", "#8c564b",
    "#d55e00", "#44aa99", "#aa4499", "#66a61e", "#5254a3", "#f08f70", "#17becf", "#a6761d",
)  # fmt: skip
_TINTS = (0.0, 0.42, -0.3, 0.22, -0.16, 0.58, -0.45)  # towards white, or black


def block_colour(definition: Definition, block: str) -> str:
    """One colour per block, on every page; a usual block has the same in every monitor."""
    names = [*USUAL, *(name for name in blocks(definition) if name not in USUAL)]
    return DISTINCT_COLOURS[names.index(block) % len(DISTINCT_COLOURS)] if block in names else GREY


def indicator_colour(definition: Definition, series_id: str) -> str:
    """One colour per indicator, on every page: a tint of its block's."""
    block = block_of(definition, series_id)
    tint = _TINTS[blocks(definition)[block].index(series_id) % len(_TINTS)]
    channels = bytes.fromhex(block_colour(definition, block)[1:])
    return "#" + bytes(round(one + abs(tint) * (255 * (tint > 0) - one)) for one in channels).hex()
