"""A message keeps its facts and its remedy as data, and a page words them for someone at a browser."""

import pickle
from pathlib import Path

import pytest

from greenshoots.dashboard.controls.widgets import notice
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.monitor.definition import Series
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, at_line, option

from ...support.pages import texts

FILE = Path("/srv/monitors/us/vintages.csv")
PIECES = (at_line(FILE, 405), ": ", Series(id="ip", label="Production"), " is undated. Give ", option("vintage"), ".")
ON_A_PAGE = "The monitor’s data file: “Production” is undated. Give “Published on”."


def test_a_terminal_and_a_page_word_one_error_differently():
    error = MonitorError(*PIECES)
    assert f"{error}" == f"{FILE}, line 405: 'ip' is undated. Give --vintage."
    assert texts(notice(error)) == texts(notice(str(error))) == [ON_A_PAGE]
    assert [part.name for part in error.message.remedy] == ["vintage"]


def test_an_error_within_another_keeps_its_parts():
    assert (
        page_words(MonitorError("Nothing was written. ", MonitorError(*PIECES))) == f"Nothing was written. {ON_A_PAGE}"
    )


@pytest.mark.parametrize("kind", [Message, MonitorError, NoDataError])
def test_the_parts_reach_another_process(kind):
    sent = kind(*PIECES)
    received = pickle.loads(pickle.dumps(sent))
    assert (type(received), str(received), page_words(received)) == (kind, str(sent), ON_A_PAGE)
