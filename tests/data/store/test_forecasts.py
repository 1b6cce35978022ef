import pytest

from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.headline import Headline
from greenshoots.data.store import forecasts
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, locate

ROWS = [["Staff", "2008Q3", "2008-07-15", 1.25], ["Staff", "2008Q3", "2008-08-15", -0.5]]


def read(text):
    return forecasts.read_forecasts(text.encode(), "Staff.csv")


@pytest.mark.parametrize(
    "text",
    [
        "published,quarter,Staff\n2008-07-15,2008Q3,1.25\n2008-08-15,2008Q3,-0.5\n",
        "quarter,published,value\n2008Q3,2008-08-15,-0.5\n2008Q3,2008-07-15,1.25\n",
        "Published;Quarter;Staff\r\n15.07.2008;Q3 2008;1,25\r\n15.08.2008;Q3 2008;-0,5\r\n",
    ],
)
def test_any_layout_with_a_day_and_a_quarter_is_read(text):
    assert read(text).to_numpy().tolist() == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "quarter,Staff\n2008Q3,1.2\n2008Q4,0.5\n",
        "published,month,Staff\n2008-07-15,2008-07,1.2\n2008-07-15,2008-08,0.5\n",
        "published,quarter,Staff\n2008-07-15,2008Q3,1.2\n2008-08-15,2008Q3,1.1\n2008-09-15,2008Q3,high\n",
        "",
    ],
)
def test_anything_else_is_refused_with_the_form_to_use(text):
    with pytest.raises(MonitorError, match=r"Staff\.csv.*column headed 'published'"):
        read(text)


def test_an_annual_rate_compounds_over_four_quarters():
    rows = read("published,quarter,Staff\n2020-05-15,2020Q2,-34.39\n")  # 0.9 to the fourth is 0.6561
    gdp = Headline(Series(id="gdp", frequency="quarterly", transform="growth"), "annualised", 3)
    assert forecasts.modelled_rates(rows, gdp, annual=True)["value"].tolist() == pytest.approx([-10.5361], abs=1e-4)
    with pytest.raises(MonitorError, match="Check the file's units"):
        forecasts.modelled_rates(rows.assign(value=-250.0), gdp, annual=True)


def test_uploads_add_up_in_the_users_copy_until_they_are_removed(new_home):
    new_home()
    forecasts.keep_forecasts(
        locate("us"), read("published,quarter,Staff,SPF\n2008-07-15,2008Q3,1.25,2\n2008-08-15,2008Q3,9,\n")
    )
    folder = locate("us")
    forecasts.keep_forecasts(folder, read("published,quarter,Staff\n2008-08-15,2008Q3,-0.5\n"))
    assert forecasts.kept_forecasts(folder).to_numpy().tolist() == [["SPF", "2008Q3", "2008-07-15", 2.0], *ROWS]
    assert forecasts.kept_forecasts(BUNDLED / "us").empty
    with pytest.raises(MonitorError, match="7 forecasters"):
        forecasts.keep_forecasts(folder, read("published,quarter,a,b,c,d,e\n2008-07-15,2008Q3,1,2,3,4,5\n"))
    forecasts.remove_forecasts(folder, "SPF")
    assert forecasts.kept_forecasts(folder).to_numpy().tolist() == ROWS
    forecasts.remove_forecasts(folder, "Staff")
    assert forecasts.kept_forecasts(folder).empty


def test_a_damaged_file_is_never_overwritten(tmp_path):
    (tmp_path / "monitor.toml").touch()
    (tmp_path / "forecasts.csv").write_text("my notes\n")
    with pytest.raises(MonitorError, match=r"forecasts\.csv"):
        forecasts.keep_forecasts(tmp_path, read("published,quarter,Staff\n2008-08-15,2008Q3,-0.5\n"))
    assert (tmp_path / "forecasts.csv").read_text() == "my notes\n"
