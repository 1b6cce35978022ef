"""Each answer is plain data, from which any front end can give exactly what the command prints."""

import pickle

import pytest

from greenshoots.dashboard.questions.fit import fit
from greenshoots.dashboard.questions.history import history, replay
from greenshoots.dashboard.questions.news import news
from greenshoots.dashboard.questions.score import score
from greenshoots.dashboard.questions.serialising import as_csv, as_json
from greenshoots.dashboard.questions.status import fields_without_status, nowcast_in, status
from greenshoots.dashboard.questions.what_if import what_if
from greenshoots.model import Monitor
from greenshoots.model.families import MAIN_MODEL, family_named

from ...support.commands import run

START, DAY = "2008-06-30", "2008-09-30"
QUESTIONS = {
    "status --json": lambda us: status(us, DAY),
    "history": lambda us: history(us, DAY),
    "fit --json": lambda _: fit(Monitor.open("us", refit="every"), DAY),
    f"replay --from {START}": lambda us: replay(us, START, as_of=DAY),
    f"news --from {START} --json": lambda us: news(us, START, as_of=DAY),
    "what-if --set payrolls=-0.3 --json": lambda us: what_if(
        us, family_named(MAIN_MODEL), DAY, values={"payrolls": -0.3}
    ),
    f"score --from {START} --json": lambda us: score(us, START, as_of=DAY),
}


@pytest.fixture(scope="module")
def us():
    return Monitor.open("us")


@pytest.mark.parametrize("line", QUESTIONS)
def test_an_answer_from_another_process_gives_the_commands_output(us, line):
    answer = pickle.loads(pickle.dumps(QUESTIONS[line](us)))
    served = as_json(answer.fields()) + "\n" if "--json" in line else as_csv(answer.table)
    assert served == run(*line.split(), "us", "--as-of", DAY).out


def test_a_failed_monitor_has_the_keys_of_any_other(us):
    answer = status(us, DAY)
    assert list(fields_without_status(answer.footing.as_of, 0.5)) == list(answer.fields())


def test_the_nowcasts_steps_add_up_to_the_change_in_its_headline(us):
    answer = news(us, START, DAY)
    fields = answer.fields()
    change = fields["gdp_headline_after"] - fields["gdp_headline_before"]
    assert answer.nowcast_steps.sum() == pytest.approx(change)
    assert change != pytest.approx(fields["gdp_after"] - fields["gdp_before"])  # it is stated at an annual rate


def test_the_nowcast_is_that_of_the_months_quarter(us):
    day = us.as_of(DAY)
    assert nowcast_in(day.gdp, day.month).mean == day.gdp["mean"]["2008Q3"]
    assert nowcast_in(day.gdp, day.month + 60) is None
