"""Every chart, by the name that downloads and briefings use."""

from collections.abc import Callable

from greenshoots.dashboard.context.experiment import Experiment
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.model.charts.chart import Chart

from . import (
    breadth,
    heatmap,
    indicators,
    models,
    news,
    now,
    nowcast_path,
    outlook,
    past_cycles,
    paths,
    reach,
    real_time,
    track_record,
    variants,
    what_if,
    why,
)


def _with_experiment(build: Callable[[Experiment], Chart]) -> Callable[[PageContext], Chart]:
    return lambda context: build(Experiment(context))


OF_A_SCENARIO = frozenset({*what_if.CHARTS, *paths.CHARTS, "scenarios"})
OF_A_DRAFT = "variant"  # which a briefing could not reproduce
CHARTS: dict[str, Callable[[PageContext], Chart]] = {
    "probability": now.probability_chart,
    "outlook": outlook.outlook_chart,
    "factor": now.factor_chart,
    "gdp": now.gdp_chart,
    "heatmap": heatmap.heatmap_chart,
    "horizon-heatmap": heatmap.horizon_heatmap_chart,
    "real-time": real_time.real_time_chart,
    "news": news.probability_waterfall,
    "gdp-news": news.gdp_waterfall,
    "outlook-news": news.outlook_waterfall,
    "gdp-path": nowcast_path.path_chart,
    "impacts": news.impacts_chart,
    **{name: _with_experiment(build) for name, build in (what_if.CHARTS | paths.CHARTS).items()},
    "scenarios": paths.comparison_chart,
    "ranking": _with_experiment(reach.ranking_chart),
    "response-map": _with_experiment(reach.map_chart),
    "indicator": indicators.indicator_chart,
    "revisions": indicators.revisions_chart,
    "worth": models.information_gain_chart,
    "models": models.models_chart,
    "tendency": models.tendency_chart,
    "curve": models.curve_chart,
    "cycles": models.companions_chart,
    "horizons": track_record.horizons_chart,
    "calibration": track_record.calibration_chart,
    "why": why.why_chart,
    "why-history": why.history_chart,
    "momentum": breadth.momentum_chart,
    "breadth": breadth.breadth_chart,
    "past-cycles": past_cycles.past_cycles_chart,
    OF_A_DRAFT: variants.variant_chart,
}
