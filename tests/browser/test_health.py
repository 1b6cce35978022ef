"""From a publisher's download and a spoilt sheet to a sound monitor, by buttons alone."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from greenshoots.data.monitor.definition import read_definition

from ..data.health.test_check import since, sound
from ..support.server import settle
from .test_own_data import address as address
from .test_own_data import choose

_ONS_HEADING = """\
"Title","Gross Domestic Product: chained volume measures: Seasonally adjusted £m"
"CDID","ABMI"
"Source dataset ID","QNA"
"PreUnit","£"
"Unit","m"
"Release date","28-03-2014"
"Next release","27 June 2014"
"Important notes",""
"""


@pytest.fixture
def files(tmp_path):
    """GDP as the ONS saves it; and year-to-date totals beside a seasonal series and one with a new base."""
    columns = {name: one[:"2013-12"] for name, one in sound().items()}
    gdp = columns["gdp"]
    lines = [f'"{year}","{total:.1f}"' for year, total in gdp.groupby(gdp.index.year).sum().items()]
    lines += [f'"{quarter.year} Q{quarter.quarter}","{value}"' for quarter, value in gdp.items()]
    (tmp_path / "ons.csv").write_text(_ONS_HEADING + "\n".join(lines) + "\n", encoding="utf-8")
    turnover, jobs = columns["turnover"], columns["employment"]
    sheet = {
        "Retail sales": turnover.groupby(turnover.index.year).cumsum().where(turnover.index.month > 1),
        "Production": since("2013-10", columns["production"], lambda x: (0.7 * x).round(1)),
        "Employment": (jobs * (1 - 0.02 * jobs.index.month.isin([1, 2, 11]))).round(),
    }
    pd.DataFrame(sheet).rename_axis("month").to_csv(tmp_path / "totals.csv")
    return tmp_path / "ons.csv", tmp_path / "totals.csv"


def test_two_awkward_files_become_a_sound_monitor(visit, files):
    page = visit("data")
    page.locator("main input[type=file]").set_input_files(files[0])
    expect(page.locator("#read-summary")).to_contain_text("1 series")
    expect(page.locator(".notice").first).to_contain_text("“Day of release in the file”")
    expect(page.locator("main")).not_to_contain_text("--")
    page.get_by_role("link", name="Build a new monitor").click()
    page.get_by_role("textbox", name="Name").fill("Albion")
    page.get_by_role("button", name="Create the monitor").click()
    expect(page.locator("h1")).to_contain_text("Albion", timeout=180_000)
    page.get_by_role("link", name="Data", exact=True).click()
    expect(page.locator(".health h2")).to_contain_text("nothing is in doubt")
    page.locator("main input[type=file]").set_input_files(files[1])
    page.get_by_role("button", name="Add to the monitor").click()
    expect(page.locator("#flash")).to_contain_text("2 serious findings")

    page.get_by_role("link", name="Now", exact=True).click()
    expect(page.locator(".notice.warning").first).to_contain_text("Production drops", timeout=180_000)
    page.get_by_role("link", name="See the fixes").click()
    page.locator(".finding", has_text="Production drops").get_by_role("button", name="Splice the break").click()
    expect(page.locator(".health h2")).to_contain_text("1 finding")
    page.get_by_role("button", name="Undo it").click()
    page.get_by_role("button", name="Take all suggested fixes").click()
    expect(page.locator(".health h2")).to_contain_text("nothing is in doubt")
    page.get_by_text("3 mends in force").click()
    expect(page.locator(".finding", has_text="Retail sales")).to_contain_text("year-to-date totals")

    page.get_by_role("link", name="Now", exact=True).click()
    expect(page.locator("h1")).to_contain_text("Albion:", timeout=180_000)
    settle(page)
    expect(page.locator("main")).not_to_contain_text("health check")
    assert page.locator("#phase").inner_text().startswith(("Expansion", "Green shoots"))


def test_a_series_is_edited_without_toml(visit, tmp_path):
    page = visit("data", width=390)
    page.get_by_role("link", name="Edit Output").click()
    page.get_by_role("textbox", name="Days until published").fill("soon")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#flash")).to_contain_text("Give whole days")
    page.get_by_role("textbox", name="Days until published").fill("35")
    page.get_by_role("textbox", name="Periods to leave out").fill("2003-01..2003-03, 2005-07")
    choose(page, "Use", "The series to nowcast")
    choose(page, "Stated on pages as", "% on the year")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="Output")).to_contain_text("The series to nowcast")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    saved = read_definition(tmp_path / "ruritania" / "monitor.toml")
    assert (saved.target, saved["output"].delay_days, saved["output"].headline) == ("output", 35, "annual")
    assert saved["output"].leave_out == ("2003-01..2003-03", "2005-07")
