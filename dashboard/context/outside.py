"""An outside series to compare with: one of the monitor's own, or one from an uploaded file."""

import pandas as pd

from greenshoots.data.readers.outside import outside_series
from greenshoots.model.runtime.cache import Memo

from .page_context import PageContext
from .uploads import uploaded

_FILES: "Memo[dict[str, pd.Series[float]]]" = Memo(8)


def series_in_file(context: PageContext, name: str) -> "dict[str, pd.Series[float]]":
    """The series of the upload that the URL holds as `<name>_file`; none if there is no upload."""
    key = context.view.get(f"{name}_file")
    return _FILES.get(key, lambda: outside_series(*uploaded(key))) if key else {}


def chosen_series(context: PageContext, name: str) -> "pd.Series[float] | None":
    """What the URL's `name` picks; a file's first series if it picks none."""
    choice, in_file = context.view.get(name), series_in_file(context, name)
    if choice not in in_file and choice in context.dataset.vintages.ids:
        return context.day.data[choice].rename(context.definition[choice].name)
    return in_file.get(choice, next(iter(in_file.values()), None))
