"""What a model showed at each month's end. Those days are common to any two monitors, whatever their calendars."""

from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, month_of, quarter_of
from greenshoots.data.support.progress import Progress
from greenshoots.model.interface.family import OUTLOOK_MONTHS
from greenshoots.model.real_time.refits import Refits
from greenshoots.model.real_time.replay import Replayer
from greenshoots.model.real_time.target import target_forecast
from greenshoots.model.runtime.cache import SavedArrays

COLUMNS = ["probability", "within", "nowcast"]


def _year_of_readings(refits: Refits, days: list[date], tick: Callable[[], None]) -> SavedArrays:
    january, rows = month_of(days[0].replace(month=1, day=1)), []
    for month in range(max(january, month_of(refits.days[0])), january + 12):
        day = last_day(month)
        fit, published = refits.fit_for(day), refits.dataset.vintages.as_of(day)
        inference, months = fit.infer(published), fit.sample.months(published)
        smoothed = inference.probabilities(max(month + OUTLOOK_MONTHS + 1, months.stop))[1]
        nowcast = target_forecast(refits.dataset.definition, inference, [quarter_of(month)]).mean[0]
        rows.append([month, smoothed[max(month - months.start, 0)], inference.outlook(month)[1][-1], nowcast])
        for _ in (one for one in days if month_of(one) == month):
            tick()
    return {"rows": np.array(rows)}


def readings(refits: Refits, months: range, jobs: int | None = None, progress: Progress | None = None) -> pd.DataFrame:
    """At each month's end: the `probability` for that month, the chance `within` a year and the quarter's `nowcast`."""
    window = last_day(months[0]), last_day(months[-1])
    rows = [saved["rows"] for saved in Replayer(refits).by_year(_year_of_readings, *window, jobs, progress)]
    table = pd.DataFrame(np.concatenate([np.empty((0, 1 + len(COLUMNS))), *rows]), columns=["month", *COLUMNS])
    return table.astype({"month": int}).set_index("month").reindex(months)
