"""A fit in tables: its parameters, the terms it dropped, impulse responses and the tests of section 5.3."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.residual_tests import by_period, lagged, variance_test

from .filter import Posterior
from .inference import LeadingInference, LeadingModel, with_state
from .specification import STATE, LeadingSpecification

_RESPONSE_MONTHS = 36
_QUARTER_END = 2  # a month in which every variable exists
_DISTANT_MONTHS = 600
_STATE_NAME = "State of the economy"


def _describe(specification: LeadingSpecification, equation: int, variable: int, lag: int) -> tuple[str, str]:
    """The series whose equation holds a term (none for the state's), and the term's name."""
    series = ["", *specification.ids]
    if variable == equation:
        return series[equation], f"autoregression, lag {lag // specification.steps[equation]}"
    if equation in specification.windows:
        return series[equation], f"loading, lag {lag}" if lag else "loading"
    return series[equation], f"on {series[variable] or 'the state'}, lag {lag}"


def parameter_table(model: LeadingModel, covariance: Floats) -> pd.DataFrame:
    """A row per term, then per series' shock deviation, with standard errors from the vector's `covariance`."""
    specification, count = model.specification, len(model.specification.terms)
    names = [_describe(specification, *term) for term in specification.terms.tolist()]
    names += [(s.id, "revision deviation" if s.estimate_of else "noise deviation") for s in specification.series]
    deviations = np.sqrt(model.system.variances[1:])
    slopes = np.r_[np.ones(count), np.exp(2 * model.vector[count:]) / deviations]
    return pd.DataFrame(names, columns=["series", "parameter"]).assign(
        estimate=np.r_[model.vector[:count], deviations], standard_error=slopes * np.sqrt(np.diag(covariance))
    )


def eliminated_terms(specification: LeadingSpecification, history: Floats) -> pd.DataFrame:
    """The dropped terms by step, from `history` (steps, 4): equation, variable, lag and t ratio when dropped."""
    names = [_describe(specification, *term) for term in history[:, :3].astype(int).tolist()]
    order = pd.RangeIndex(1, len(names) + 1, name="step")
    return pd.DataFrame(names, index=order, columns=["series", "parameter"]).assign(t_ratio=history[:, 3])


def _response(model: LeadingModel, shocked: list[int], months: int) -> Floats:
    shocks = np.zeros((months, len(model.system.steps)))
    shocks[0, shocked] = 1.0
    return model.system.run_forward(shocks[:0], shocks, _QUARTER_END)


def impulse_responses(model: LeadingModel) -> dict[str, pd.DataFrame]:
    """Figures A1 and A2, and the state's response to each leading series. Shocks are of one unit."""
    specification = model.specification
    names = [_STATE_NAME, *(series.name for series in specification.series)]
    index = pd.RangeIndex(_RESPONSE_MONTHS, name="months after the shock")
    exists = model.system.precisions(_QUARTER_END, _RESPONSE_MONTHS) > 0
    table = pd.DataFrame(np.where(exists, _response(model, [STATE], _RESPONSE_MONTHS), np.nan), index, names)
    table = table.interpolate()  # a line through a quarterly series' months
    curves = {
        "A shock to the state: the state and the leading series": table.iloc[:, [STATE, *specification.leading]],
        "A shock to the state: the coincident series": table.iloc[:, list(specification.windows)],
    }
    if specification.leading:
        paths = [_response(model, [j], _RESPONSE_MONTHS)[:, STATE] for j in specification.leading]
        curves["A shock to each leading series: the state"] = pd.DataFrame(
            np.column_stack(paths), index, [names[j] for j in specification.leading]
        )
    return curves


def is_mean_reverting(model: LeadingModel) -> bool:
    """Whether a shock to every variable is still fading fifty years on."""
    sizes = np.abs(_response(model, list(range(len(model.system.steps))), 2 * _DISTANT_MONTHS))
    return bool(sizes[_DISTANT_MONTHS:].max() < sizes[:_DISTANT_MONTHS].max())


def constant_variance(model: LeadingModel) -> pd.DataFrame:
    """Table A5, at the figures' true size. The shocks are independent, so a joint statistic sums the series' own."""
    panel, terms = model.sample.panel, model.system.terms
    posterior = Posterior(model.system, with_state(model.scaling.standardise(panel.values)), panel.start)
    depth = terms[:, 2].max()
    padded = np.pad(posterior.smoothed, ((depth, 0), (0, 0)), constant_values=np.nan)
    rows = []
    for j in (*model.specification.windows, *model.specification.leading):
        column = posterior.errors[:, j]
        errors, _ = by_period(column)
        causes = {f"ARCH({lags})": (errors, lagged(errors**2, lags)) for lags in (1, 3, 5)}
        causes["Smooth transition"] = errors, np.linspace(0, 1, len(errors))[:, None]
        _, variables, lags = terms[(terms[:, 0] == j) & (terms[:, 2] > 0)].T
        if lags.size:
            causes["White"] = column, padded[depth + np.arange(len(column))[:, None] - lags, variables] ** 2
        rows += [(name, variance_test(*pair)[0], pair[1].shape[1]) for name, pair in causes.items()]
    table = pd.DataFrame(rows, columns=["alternative", "statistic", "freedom"]).dropna().groupby("alternative").sum()
    return table.assign(p_value=chdtrc(table["freedom"].to_numpy(float), table["statistic"].to_numpy(float)))


def hold_out_tables(earlier: LeadingModel, panel: Panel) -> dict[str, pd.DataFrame]:
    """Table A1: forecasts by a model that saw none of `panel`'s last months, in its standardised units."""
    seen = earlier.sample.panel
    months = range(seen.stop, panel.stop)
    inference, scaling = LeadingInference(earlier, seen.values), earlier.scaling
    forecasts = np.column_stack([inference.forecast(name, months).mean for name in seen.ids])
    actual = panel.between(months.start, months.stop).values
    horizons = pd.RangeIndex(1, len(months) + 1, name="months ahead")
    errors, naive = (
        pd.DataFrame(((actual - guess) / scaling.scales) ** 2, horizons, list(seen.ids))
        for guess in (forecasts, scaling.centres[-1])
    )
    summary = pd.DataFrame({"count": errors.count(), "mse": errors.mean(), "mse_of_the_mean": naive.mean()})
    return {"Hold-out errors": summary.dropna().rename_axis("series"), "Hold-out squared errors by horizon": errors}
