import shutil

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pptx import Presentation

from ..support.briefings import pages_of, write_logo, write_template
from ..support.commands import run
from ..support.server import serving_in_threads, settle

DAY = "2008-07-20"


def test_a_briefing_is_edited_downloaded_on_a_template_and_kept_for_cron(visit, economy_folder, tmp_path, shared_home):
    folder = shutil.copytree(economy_folder, tmp_path / "ruritania")

    def upload(label, path):
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name=f"Upload a {label}").click()
        chooser.value.set_files(path)
        expect(page.get_by_role("link", name=f"Remove the {label}")).to_be_visible()

    def check(path):
        deck, slides = Presentation(path), pages_of(path)
        assert {slide.slide_layout.name for slide in deck.slides} == {"Banka Title Only"}
        assert deck.slides[0].shapes.title.text == "Trouble <b>ahead</b> in July 2008"
        assert all(part in slides[0] for part in ("Staff agree.", "Banka | As of"))
        assert "Watch the mood." in slides[0] + slides[1]
        assert any(shape.name == "Logo" for shape in deck.slides[0].shapes)
        assert deck.slides[4].shapes.title.text.startswith("The chance of recession was")
        chart = next(shape.chart for shape in deck.slides[4].shapes if shape.has_chart)
        assert len(chart.plots[0].series[0].values) == 36

    with serving_in_threads(folder) as address:
        page = visit(f"?day={DAY}", at=address)
        page.locator("#probability").get_by_role("link", name="3 years").click()
        expect(page.locator("#probability [aria-current=true]")).to_have_text("3 years")
        page.locator("#probability").get_by_role("link", name="Add to briefing").click()
        expect(page.locator("#probability .keep")).to_have_text("Remove from briefing")
        page.get_by_role("link", name="Briefing", exact=True).click()
        page.get_by_text("Edit the text").click()
        page.get_by_role("textbox", name="Headline").fill("Trouble {ahed}")
        page.get_by_role("link", name="Show my changes").click()
        expect(page.get_by_role("alert")).to_contain_text("{ahed}, which is no field")
        page.get_by_role("textbox", name="Headline").fill("Trouble <b>ahead</b> in {month}")
        page.get_by_role("textbox", name="Comment").fill("Staff agree.")
        page.locator("[data-part=comment]").get_by_role("link", name="Until the phase changes").click()
        expect(page.locator("[data-part=comment] [aria-current=true]")).to_have_text("Until the phase changes")
        page.locator("#probability").get_by_role("link", name="earlier").click()  # the typing must survive this
        expect(page.locator("#probability")).to_contain_text("Chart 3 of")
        expect(page.locator("h1")).to_have_text("Trouble <b>ahead</b> in July 2008")
        page.get_by_text("Template, logo and colours").click()
        upload("PowerPoint template", write_template(tmp_path / "banka.pptx"))
        upload("logo", write_logo(tmp_path / "logo.png"))
        page.get_by_role("textbox", name="Institution").fill("Banka")
        page.get_by_text("Edit the text").click()
        page.get_by_role("textbox", name="What to watch").fill("Watch the mood.")
        with page.expect_download() as download:
            page.get_by_role("link", name="Download as PowerPoint").click()
        download.value.save_as(tmp_path / "downloaded.pptx")
        check(tmp_path / "downloaded.pptx")
        assert [(fault["id"], fault["nodes"][0]["html"]) for fault in Axe().run(page).response["violations"]] == []

        try:
            page.get_by_role("button", name="Keep as my house style").click()
            expect(page.locator("#flash")).to_contain_text("Every briefing is now in this style")
            settle(page)
            page.get_by_role("button", name="Keep as my standing briefing").click()
            expect(page.get_by_role("button", name="Forget the standing briefing")).to_be_visible()
            assert "briefing." not in page.url
            assert run("export", folder, "--as-of", DAY, "--out", tmp_path / "cron.pptx").code == 0
            check(tmp_path / "cron.pptx")
        finally:
            shutil.rmtree(shared_home / "house", ignore_errors=True)

        page.get_by_role("link", name="Next release").click()
        expect(page.locator("main")).to_contain_text("“Headline” as edited for 20 July 2008 is left out")
        expect(page.locator("#first-page")).to_contain_text("Staff agree.")
        page.locator("[data-part=headline]").get_by_role("link", name="It still holds").click()
        expect(page.locator("h1")).to_contain_text("Trouble")
        page.set_viewport_size({"width": 390, "height": 900})
        page.wait_for_function("document.documentElement.scrollWidth <= 390")
