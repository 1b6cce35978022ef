"""What is on the screen is what is used and saved, and nothing typed or kept vanishes without a word."""

import html
import random
import re
import shutil
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from greenshoots.dashboard.briefing.plan import Plan
from greenshoots.dashboard.wording.formats import percent
from greenshoots.data.store import apply_import
from greenshoots.model import Monitor

from ..data.store.test_imports import table
from ..support.commands import run
from ..support.server import serving_in_threads, settle
from .test_own_data import choose

DAY = "2010-08-20"


@pytest.fixture(scope="module")
def folder(economy_folder, tmp_path_factory):
    return shutil.copytree(economy_folder, tmp_path_factory.mktemp("saving") / "ruritania")


@pytest.fixture(scope="module")
def address(folder):
    with serving_in_threads(folder) as address:
        yield address


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def box(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


@contextmanager
def drawing(page):
    """Waits for the page that follows the block."""
    with page.expect_response(lambda reply: "page.children" in (reply.request.post_data or "")):
        yield
    settle(page)


def press(page, name, role="link", within="body"):
    with drawing(page):
        page.locator(within).get_by_role(role, name=name, exact=True).first.click()


def suppose(page, series, text):
    with page.expect_response(lambda reply: "scenario.json" in reply.url and "moving" not in reply.url):
        page.get_by_role("spinbutton", name=series).fill(text)
        page.keyboard.press("Enter")


def last_row(folder):
    return pd.read_csv(folder / "vintages.csv", dtype={"period": str}).iloc[-1]


def exported(page):
    address = urlsplit(page.url)._replace(path="/briefing.html").geturl()
    while (reply := page.request.get(address)).status == 503:
        pass
    return html.unescape(reply.text())


def test_confirm_writes_only_what_was_previewed(visit, folder):
    page, stored = visit("data?typed_series=jobs"), (folder / "vintages.csv").read_text
    box(page, "Period").fill("Jun 2012")
    box(page, "Published on").fill("20/07/2012")
    box(page, "Figure").fill("0.46")
    press(page, "Preview", "button")
    before = stored()
    box(page, "Figure").fill("−0,48")
    press(page, "Confirm", "button")
    expect(page.locator("#flash")).to_contain_text("you changed a box")
    expect(page.get_by_role("row", name="2012-06")).to_contain_text("-0.48")
    assert stored() == before
    box(page, "Figure").click()  # so that the page does not follow the colleague by itself
    apply_import(folder, table({"2012-06": 0.2}, "2012-07-19", "jobs"))
    before = stored()
    press(page, "Confirm", "button")
    expect(page.locator("#flash")).to_contain_text("changed since the preview")
    assert stored() == before
    press(page, "Confirm", "button")
    assert last_row(folder).tolist() == ["jobs", "2012-06", "2012-07-20", -0.48]
    expect(box(page, "Figure")).to_have_value("")


def test_a_preview_lists_every_change_from_the_largest_surprise(visit, folder, tmp_path):
    figures = Monitor.open(folder).as_of().data["jobs"].dropna().iloc[-40:].copy()
    figures.iloc[3:] += 0.001
    figures.iloc[7] += 0.5
    figures.rename("jobs").to_csv(tmp_path / "revised.csv")
    page = visit("data")
    page.locator("main input[type=file]").set_input_files(tmp_path / "revised.csv")
    rows = page.get_by_role("region", name="Changes").locator("tbody tr")
    expect(rows).to_have_count(37)
    expect(rows.first).to_contain_text(str(figures.index[7]))


def test_half_typed_forms_outlast_a_redraw(visit, tmp_path, economy, shared_home):
    page = visit("data?typed_series=jobs")
    box(page, "Figure").fill("0.3")
    press(page, "Edit Output")
    box(page, "Name on pages").fill("Never saved")
    press(page, "Edit Jobs")
    expect(box(page, "Name on pages")).to_have_value("Jobs")
    press(page, "Edit Output")
    expect(box(page, "Name on pages")).to_have_value("Never saved")
    press(page, "Cancel")
    press(page, "Edit Output")
    expect(box(page, "Name on pages")).to_have_value("Output")
    expect(box(page, "Figure")).to_have_value("0.3")

    latest = economy.rows.drop_duplicates(["series", "period"], keep="last").query("series in ('jobs', 'sales')")
    latest.pivot(index="period", columns="series", values="value").to_csv(tmp_path / "own.csv")
    page.locator("main input[type=file]").set_input_files(tmp_path / "own.csv")
    press(page, "Build a new monitor")
    box(page, "Name").fill("Typed first")
    choose(page, "Recession dates", "NBER")
    expect(page).to_have_url(re.compile("chronology=nber"))
    settle(page)
    box(page, "Days until published").first.fill("17")
    page.get_by_role("button", name="Create the monitor").click()
    expect(page).to_have_url(re.compile("economy=typed-first"))
    page.close()
    created = next(shared_home.rglob("typed-first"))
    written = (created / "monitor.toml").read_text()
    shutil.rmtree(created)
    assert "delay_days = 17" in written


def test_a_day_is_read_in_any_form_or_refused_with_a_reason(visit):
    page = visit(f"news?day={DAY}&since=2010-06-01")
    day = page.locator("[data-day-entry=day] input.dash-datepicker-input")
    for text, why in (("2008-02-30", "not a day"), ("1960-01-01", "out of range")):
        day.fill(text)
        day.press("Enter")
        expect(page.locator("#controls .complaint")).to_contain_text(why)
        assert query(page)["day"] == DAY
    assert len({field.bounding_box()["y"] for field in page.locator("#controls .field").all()[:2]}) == 1
    day.fill("16/05/2008")
    day.press("Enter")
    expect(page.locator("h1")).to_contain_text("between 9 May 2008 and 16 May 2008")
    expect(page.locator(".complaint")).to_have_count(0)
    day.fill("Aug 2011")
    day.press("Tab")
    expect(page.locator("h1")).to_contain_text("between 24 August 2011 and 31 August 2011")


def test_scenarios_and_their_charts_stay_as_they_were_kept(visit, folder, tmp_path):
    page = visit(f"what-if?day={DAY}")
    suppose(page, "Output", "−2,5")
    assert query(page)["published.output"] == "-2.5"
    title = page.locator("#scenario-factor-title").inner_text()
    press(page, "Add to briefing", within="#scenario-factor")
    box(page, "Name this scenario").fill("Slump")
    press(page, "Keep to compare", "button")
    press(page, "Add to briefing", within="#scenarios")
    press(page, "Next releases")
    suppose(page, "Jobs", "0.9")
    box(page, "Name this scenario").fill("Slump")
    page.get_by_role("button", name="Keep to compare").click()
    expect(page.locator(".complaint")).to_contain_text("already a scenario “Slump”")
    press(page, "Briefing")
    expect(page.locator("#scenario-factor-title")).to_have_text(title)
    page.get_by_text("Edit the text").click()
    expect(page.get_by_role("link", name="Use this view in briefing")).to_have_count(0)
    box(page, "Comment").fill("Staff agree.")
    press(page, "Greenshoots")
    press(page, "Briefing")
    expect(page.locator("#first-page")).to_contain_text("Staff agree.")
    page.get_by_text("Edit the text").click()
    try:
        press(page, "Keep as my standing briefing", "button")
        assert run("export", folder, "--as-of", DAY, "--out", tmp_path / "cron.html").code == 0
        text = html.unescape((tmp_path / "cron.html").read_text())
        assert title in text
        assert "under “Slump”" in text
    finally:
        (folder / "briefing.toml").unlink()
    press(page, "Next release")
    expect(page.locator("#left-behind")).to_contain_text("Named scenarios stay")
    assert query(page)["scenario.Slump"] == "published.output%402010-07=-2.5"


def test_getting_about_keeps_the_day_and_leaves_the_briefing_alone(visit):
    page = visit(f"real-time?day={DAY}&zoom=all")
    press(page, "Now")
    assert query(page) == {"day": DAY}
    press(page, "See the track record")
    expect(page.locator("#track-record")).to_be_in_viewport()
    choose(page, "Economy", "Euro area")
    expect(page).to_have_url(re.compile(rf"economy=euro-area&day={DAY}$"))


class Walk:
    """A user who does things at random, and remembers what the screen showed her."""

    def __init__(self, page, folder, seed):
        self.page, self.folder, self.random = page, folder, random.Random(seed)
        self.supposed, self.titles, self.comment = {}, {}, ""

    def written(self, value):
        text = f"{value:.2f}"
        return self.random.choice([text, text.replace("-", "−"), text.replace(".", ","), f" {text} "])

    def on(self, title):
        if self.page.locator("nav [aria-current=page]").inner_text() != title:
            press(self.page, title, within="nav")
        if title == "Data" and "typed_series" not in query(self.page):
            with drawing(self.page):
                choose(self.page, "Indicator", "Jobs")

    def type_a_release(self):
        self.on("Data")
        box(self.page, "Figure").fill(self.written(self.random.uniform(-0.5, 0.5)))
        box(self.page, "Period").fill(self.random.choice(["2012-03", "Apr 2012", "2012M05"]))

    def open_settings(self):
        self.on("Data")
        typed = box(self.page, "Figure").input_value()
        press(self.page, f"Edit {self.random.choice(['Jobs', 'Output'])}")
        assert box(self.page, "Figure").input_value() == typed

    def preview_or_confirm(self):
        page = self.page
        self.on("Data")
        if not box(page, "Figure").input_value():
            return
        typed = self.figure()
        rows, before = page.get_by_role("region", name="Changes").locator("tbody td"), self.stored()
        shown = rows.all_inner_texts()
        press(page, "Confirm" if shown else "Preview", "button")
        if "Added" in page.locator("#flash").inner_text():
            row = last_row(self.folder)
            assert (row["period"], row["vintage"], row["value"], typed) == (
                shown[1],
                shown[2],
                float(shown[4]),
                row["value"],
            )
            page.go_back()  # an import goes to the latest day
            settle(page)
        else:
            assert (self.stored(), self.figure()) == (before, typed)

    def figure(self):
        return float(box(self.page, "Figure").input_value().replace("−", "-").replace(",", "."))

    def stored(self):
        return (self.folder / "vintages.csv").read_text()

    def suppose(self):
        self.on("What if")
        name, value = self.random.choice(["jobs", "output"]), round(self.random.uniform(-1.5, 0.5), 2)
        suppose(self.page, name.title(), self.written(value))
        self.supposed[name] = value
        expected = Monitor.open(self.folder).as_of(DAY).what_if(published=self.supposed).probability
        expect(self.page.locator("#scenario-probability")).to_have_text(percent(expected))
        for one, figure in self.supposed.items():
            expect(self.page.get_by_role("spinbutton", name=one.title())).to_have_value(f"{figure:g}")

    def keep_a_chart(self):
        self.on("What if")
        chart = self.random.choice(["scenario-factor", "gdp-response"])
        press(self.page, re.compile("Add to briefing|Use this view"), within=f"#{chart}")
        self.titles[chart] = self.page.locator(f"#{chart}-title").inner_text()

    def write_a_comment(self):
        self.on("Briefing")
        if not box(self.page, "Comment").is_visible():
            self.page.get_by_text("Edit the text").click()
        self.comment = " ".join(self.random.sample(["Staff", "<b>agree</b>", "that", "risks", "& costs", "grow"], 4))
        box(self.page, "Comment").fill(self.comment)
        self.page.keyboard.press("Tab")

    def press_the_logo(self):
        press(self.page, "Greenshoots")

    def check_the_export(self):
        text = exported(self.page)
        assert [one for one in (self.comment, *self.titles.values()) if one not in text] == []


def test_a_random_walk_stores_and_exports_what_the_screen_showed(visit, folder):
    walk = Walk(visit(f"?day={DAY}&{'&'.join(f'chart.{name}=off' for name in Plan().charts)}"), folder, seed=3)
    visits = [
        [walk.type_a_release, walk.open_settings, *[walk.preview_or_confirm] * 3],
        [walk.suppose, walk.suppose, walk.keep_a_chart],
        [walk.write_a_comment, walk.press_the_logo],
    ]
    before = walk.stored()
    for steps in walk.random.sample(visits * 2, 6):
        for step in (steps[0], *walk.random.sample(steps, len(steps) - 1)):
            step()
            walk.check_the_export()
    assert walk.stored() != before
