"""What the health check has against a day's result."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from greenshoots.data import health
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.digest import digest_on
from greenshoots.model.runtime.cache import SavedArrays, cached, content_key


def doubts_on(dataset: Dataset, day: date, reads: Sequence[str]) -> str:
    """A sentence on the serious findings in the series that a model `reads`; empty if there are none."""

    def examine() -> SavedArrays:
        serious = [one for one in health.check(dataset, day) if one.serious and one.series in reads]
        return {"summary": np.array(health.summary(serious, dataset.definition))}

    # Which rows are dated in the future depends on today, and they are findings only from the last release day on.
    ahead = dataset.vintages.misdated if day >= dataset.vintages.days[-1] else ()
    key = content_key(digest_on(dataset, day), ahead, day, tuple(reads))
    return str(cached("doubts", key, examine)["summary"])
