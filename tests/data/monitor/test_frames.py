from datetime import date

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.monitor import frames


@pytest.mark.parametrize("has_blocks", [True, False])
@pytest.mark.parametrize("rows", [0, 1, 3])
def test_a_frame_is_what_pandas_would_make_and_shares_nothing(rows, has_blocks, monkeypatch):
    if not has_blocks:
        monkeypatch.setattr(frames, "create_dataframe_from_blocks", None)
    texts, index = ["a", "b", "c"][:rows], pd.RangeIndex(rows)
    numbers = {"low": np.arange(rows) / 2, "due": np.array([date.max] * rows, object), "high": np.full(rows, np.nan)}
    expected = pd.DataFrame({"kind": np.array(texts, str), **numbers}, index)
    for _ in range(2):
        found = frames.frame(index, {"kind": frames.text_column(*texts), **numbers})
        pd.testing.assert_frame_equal(found, expected)
        found.iloc[:1] = ["z", 9.0, date.min, 9.0]
        found.index.name = found.columns.name = "changed"


def test_columns_of_the_wrong_length_are_refused():
    with pytest.raises(ValueError, match=r"[Ll]ength"):
        frames.month_table(range(3), probability=np.zeros(2))
