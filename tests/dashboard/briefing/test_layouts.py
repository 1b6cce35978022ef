"""Where things land on pages and slides."""

import itertools
import re
import zipfile
from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure
from openpyxl.utils import column_index_from_string
from pptx import Presentation
from pptx.util import Inches
from pypdf import PdfReader

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.briefing.document import Briefing, FirstPage, KeyFigure, Section, Table
from greenshoots.dashboard.briefing.export import lettering
from greenshoots.dashboard.briefing.export.documents import KINDS, render
from greenshoots.dashboard.briefing.export.image import draw_plot
from greenshoots.dashboard.briefing.house import House
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.charts.chart import Points, Rule

from ...support.briefings import CRIMSON, NAVY, pages_of, slide_text, write_logo, write_template
from ...support.pages import drawn

LONG = "The committee discussed the weakness of orders at some length. " * 11


@pytest.fixture(scope="module")
def briefing(economy_folder):
    search = "day=2008-07-20&chart.probability=span%3D3&chart.news=since%3D2008-06-01&chart.response=focus%3Dmood"
    search += "&briefing.annex=on&briefing.order=probability"
    search += "".join(f"&chart.{name}=off" for name in ("real-time", "outlook", "why", "gdp-news"))
    return drawn(compose, Workspace([economy_folder]), search)


@pytest.fixture
def written(tmp_path):
    def write(briefing, kind, house=None):
        (path := tmp_path / f"out.{kind}").write_bytes(render(briefing, kind, house or House()))
        return path

    return write


def wordy(briefing):
    sections = tuple(Section(heading, (LONG,)) for heading in ("One", "Two", "Three", "Four"))
    return replace(briefing, first_page=replace(briefing.first_page, headline=LONG[:200], sections=sections))


def worded(text):
    return Briefing(
        "World", date(2020, 1, 2), "Source.", FirstPage(text, (), None, ()), (), {}, (), Section("M", ("m",)), ""
    )


def test_the_first_page_stands_alone_and_each_page_has_the_source_once(briefing, written):
    pages, page = pages_of(written(briefing, "pdf")), briefing.first_page
    parts = [page.headline, page.chart.title, *page.warnings, *(one.value for one in page.figures)]
    parts += [text for section in page.sections for text in (section.heading, *section.paragraphs)]
    assert [part for part in parts if part not in pages[0]] == []
    assert len(page.figures) == 3
    assert [text.count(briefing.source) for text in pages] == [1] * len(pages)


@pytest.mark.parametrize(
    ("monitor", "day", "answer"),
    [
        ("us-wide", "2024-08-31", "The Sahm rule and the yield curve signal recession; the model does not, because of"),
        ("us-wide", "2022-08-31", "Two negative quarters of GDP signal recession"),
        ("euro-area-2007-2012", "2011-11-24", "Pushed up by surveys"),
    ],
)
def test_the_usual_briefing_is_short_and_its_first_slide_answers(reference, written, monitor, day, answer):
    usual = drawn(compose, Workspace([reference / "monitors" / monitor]), f"day={day}")
    pages, deck = pages_of(written(usual, "pdf")), Presentation(written(usual, "pptx"))
    first, *others = map(slide_text, deck.slides)
    assert (len(pages), len(deck.slides)) == (2, 6)
    assert len(first.split()) <= 120
    assert all(answer in text and "nowcast" in text for text in (first, pages[0]))
    body = [shape for shape in deck.slides[0].shapes if shape.has_text_frame and shape.text != usual.brief_source]
    assert min(run.font.size.pt for one in body for line in one.text_frame.paragraphs for run in line.runs) >= 14
    assert [text.count(usual.source) for text in others] == [1] * 5
    for text in (paragraph for section in usual.first_page.sections for paragraph in section.paragraphs):
        assert " ".join(pages).count(text) == " ".join((first, *others)).count(text) == 1
        assert not re.search(r"(?<!percentage )points(?! of )", text)
    assert ("due by end Sep" in pages[0]) == (monitor == "us-wide")
    assert usual.first_page.headline.startswith(("United States: ", "Euro area: "))


def test_word_has_the_text_a_picture_of_each_chart_and_the_house_style(briefing, written, tmp_path):
    house = House("Banka", (f"#{NAVY}",)).with_logo(write_logo(tmp_path / "a.jpg").read_bytes(), "a.jpg")
    (text,) = pages_of(path := written(briefing, "docx", house))
    assert all(part in text for part in ("Banka | Ruritania", briefing.first_page.headline, "--out briefing.docx"))
    assert text.count(briefing.source) == 1
    with zipfile.ZipFile(path) as parts:
        assert sum("media/" in name for name in parts.namelist()) == len(briefing.charts) + 2
        assert NAVY.upper() in parts.read("word/styles.xml").decode()


def test_slides_keep_the_range_the_waterfalls_ends_and_the_tipping_point(briefing, written):
    slides = dict(zip(briefing.charts, list(Presentation(written(briefing, "pptx")).slides)[2:], strict=False))

    def native(name):
        return next(shape for shape in slides[name].shapes if shape.has_chart)

    def value_at(name, shape, axis):
        """Read off the chart's own axis."""
        frame = native(name)
        left, width = (float(frame.chart._chartSpace.xpath(f".//c:manualLayout/c:{edge}/@val")[0]) for edge in "xw")
        share = ((shape.left + shape.width / 2 - frame.left) / frame.width - left) / width
        return axis.minimum_scale + share * (axis.maximum_scale - axis.minimum_scale)

    years = native("probability").chart.category_axis
    assert years.maximum_scale - years.minimum_scale == pytest.approx(3 * 365, abs=30)
    ends = [value_at("news", s, native("news").chart.value_axis) for s in slides["news"].shapes if s.name == "Level"]
    assert ends == pytest.approx(next(m.x for m in briefing.charts["news"].marks if isinstance(m, Points)), abs=1e-3)
    tipping = next(mark for mark in briefing.charts["response"].marks if isinstance(mark, Rule) and mark.name)
    (upright,) = (shape for shape in slides["response"].shapes if not shape.width)
    assert value_at("response", upright, native("response").chart.category_axis) == pytest.approx(tipping.at, abs=0.01)
    assert tipping.name in slide_text(slides["response"])


TEMPLATES = {
    "ours": None,
    "4-3.pptx": {},
    "small.potx": {"inches": (10, 5.625), "layouts": (0, 1), "swaps": [("Calibri", "Verdana")]},
    "untitled.pptx": {"layouts": (6,)},
}


@pytest.mark.parametrize("name", TEMPLATES)
def test_on_any_template_nothing_overflows_or_overlaps_and_no_slide_is_nearly_empty(briefing, written, tmp_path, name):
    house = House().with_logo(write_logo(tmp_path / "logo.png").read_bytes(), "logo.png")
    if TEMPLATES[name] is not None:
        house = house.with_template(write_template(tmp_path / name, **TEMPLATES[name]).read_bytes(), name)
    deck = Presentation(written(wordy(briefing), "pptx", house))
    assert " ".join(map(slide_text, deck.slides)).count(LONG.strip()) == 4
    slack = Inches(0.01)
    for slide in deck.slides:
        boxes = [(s, s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes]
        assert all(min(b[1:3]) >= 0 and b[3] <= deck.slide_width and b[4] <= deck.slide_height for b in boxes)
        blocks = [box for box in boxes if box[0].width > Inches(2.2) and box[0].name.split()[0] in _BLOCKS]
        for one, other in itertools.combinations(blocks, 2):
            shared = [min(one[k + 2], other[k + 2]) - max(one[k], other[k]) for k in (1, 2)]
            assert min(shared) < slack, (slide_text(slide)[:40], one[0].name, other[0].name)
        assert sum(box[0].width * box[0].height for box in blocks) > 0.3 * deck.slide_width * deck.slide_height
        assert all(shape.text for shape in slide.placeholders)


_BLOCKS = ("Title", "TextBox", "Chart", "Table", "Key")


def test_a_template_gives_its_layout_footer_and_colours_but_not_its_slides(briefing, written, tmp_path):
    house = House().with_template(write_template(tmp_path / "t.pptx").read_bytes(), "t.pptx")
    deck = Presentation(path := written(briefing, "pptx", house))
    assert {slide.slide_layout.name for slide in deck.slides} == {"Banka Title Only"}
    assert all("Restricted" in slide_text(slide) for slide in deck.slides)
    chart = next(shape.chart for shape in deck.slides[2].shapes if shape.has_chart)
    colours = {series.name: str(series.format.line.color.rgb).lower() for series in chart.plots[0].series}
    assert (colours["Smoothed"], colours["Filtered"]) == (CRIMSON, NAVY)
    with zipfile.ZipFile(path) as parts:
        assert len(parts.namelist()) == len(set(parts.namelist()))
        assert not any(b"Sample" in parts.read(name) for name in parts.namelist())


@pytest.mark.parametrize("kind", KINDS)
def test_a_briefing_of_many_economies_needs_no_monitor(written, kind):
    rows = tuple((f"Economy {k:02}", f"{k}%") for k in range(70))
    world = replace(worded("The world is calm."), tables=(Table("Economies", ("Economy", "Chance"), rows, (1,)),))
    text = " ".join(pages_of(written(world, kind)))
    assert [name for name, _ in rows if text.count(name) != 1] == []


@pytest.mark.filterwarnings("error:Glyph")
def test_the_pdf_takes_letters_it_lacks_from_a_system_font(written, monkeypatch):
    letter = "\N{SCRIPT SMALL G}"  # in matplotlib's STIX, and in neither of our fonts
    monkeypatch.setattr(lettering, "system_fonts", lambda: [])
    with pytest.raises(MonitorError, match=r"No font .* Script Small G \(U\+210A\) of “a.b”"):
        written(worded(f"Ωμέγα Привет a{letter}b"), "pdf")
    assert all(letter in pages_of(written(worded(letter), kind))[0] for kind in ("pptx", "docx", "xlsx", "html"))
    monkeypatch.setattr(lettering, "system_fonts", lambda: [__file__, font_manager.findfont("STIXGeneral")])
    assert f"Ωμέγα Привет a{letter}b" in pages_of(written(worded(f"Ωμέγα Привет a{letter}b"), "pdf"))[0]


@pytest.mark.parametrize("kind", KINDS)
def test_control_characters_become_spaces_and_hebrew_turns_no_sentence(briefing, written, kind):
    odd, label = "Retail\vsales\x00\u202e rose", "אבטלה"
    chart = briefing.charts["response"]
    chart = replace(chart, title=odd, x=replace(chart.x, title=odd), marks=(replace(chart.marks[0], name=odd),))
    page = replace(worded(f"{label}, 12% in May").first_page, chart=chart)
    path = written(replace(worded(""), subject=odd, source=odd, command=odd, first_page=page), kind)
    text = " ".join(pages_of(path))
    assert "Retail sales rose" in text
    assert "\u202e" not in text
    if kind == "pdf":  # which holds the letters in the order that they are seen
        places = {}
        PdfReader(path).pages[0].extract_text(visitor_text=lambda words, *_: places.setdefault(words, len(places)))
        assert min(n for words, n in places.items() if label[0] in words) < min(
            n for w, n in places.items() if "12%" in w
        )
    else:
        assert f"\u200e{label}\u200e, 12% in May" in text


def test_no_text_however_long_leaves_its_slide_or_page(briefing, written):
    endless, page = "Lengthy words go on. " * 400 + "The end.", briefing.first_page
    chart = replace(page.chart, title=endless, subtitle=endless)
    figures = (KeyFigure(endless, "1%", endless),) * 4
    page = replace(page, headline=LONG * 3, figures=figures, chart=chart, warnings=(LONG,) * 9)
    tables = (Table("Long", ("A", "B"), ((endless, "b"),)),)
    long = replace(worded(""), source=endless, first_page=page, tables=tables, command=endless)
    deck = Presentation(written(long, "pptx"))
    for shape in (shape for slide in deck.slides for shape in slide.shapes):
        assert 0 <= shape.top <= shape.top + shape.height <= deck.slide_height, shape.name
    assert slide_text(deck.slides[-1]).count("The end. --out briefing.pptx") == 1
    heights = []
    for sheet in PdfReader(written(replace(long, first_page=worded("Calm.").first_page), "pdf")).pages:
        sheet.extract_text(visitor_text=lambda words, matrix, *_: words.strip() and heights.append(matrix[5]))
    assert min(heights) > 18


def test_an_upright_title_stays_beside_its_plot_and_a_rules_name_above_it(briefing):
    chart, figure = briefing.charts["response"], Figure((7, 2))
    chart = replace(chart, y=replace(chart.y, title="Standard deviations of quarterly growth, summed"))
    with lettering.lettering():
        draw_plot(figure, chart, (0, 0, 7, 2), 9)
        figure.draw_without_rendering()
        (axes,) = figure.axes
        title, key = axes.yaxis.label.get_window_extent(), axes.get_legend().get_window_extent()
        name = next(one for one in axes.texts if one.get_text().startswith("Tipping")).get_window_extent()
    assert min(title.x0, title.y0, key.y0 - title.y1) >= 0
    assert axes.bbox.y1 - 2 < name.y0 < name.y1 < key.y0 + 2


def test_excel_gives_wrapped_text_its_height_and_shows_four_decimals(briefing, written):
    book = openpyxl.load_workbook(written(wordy(briefing), "xlsx"))
    row = next(cell.row for cell in book["Summary"]["A"] if cell.value == LONG)
    assert book["Summary"].row_dimensions[row].height >= 15 * len(LONG) / book["Summary"].column_dimensions["A"].width
    assert book["Chart 1"]["B6"].number_format == "#,##0.0000"


def test_no_text_in_excel_is_cut_at_the_papers_edge(briefing, written):
    book = openpyxl.load_workbook(written(replace(briefing, source=LONG[:280]), "xlsx"))
    assert ":$B$" in book["Summary"].print_area
    last = book["Table 1"].print_area.split("$")[-2]
    assert column_index_from_string(last) > 20


def test_a_pictures_axis_writes_thousands_as_its_text_does(briefing):
    chart, figure = briefing.charts["response"], Figure((7, 2))
    with lettering.lettering():
        draw_plot(figure, replace(chart, x=replace(chart.x, limits=(-2e6, 2e6))), (0, 0, 7, 2), 9)
        assert "−1,000,000" in [label.get_text() for label in figure.axes[0].get_xticklabels()]


def test_several_scenarios_are_numbered_with_their_charts(economy_folder):
    kept = "chart.response=scenario%3Dkept%26set.jobs%3D-0.5&chart.response.2=scenario%3Dkept%26set.jobs%3D0.4"
    found = drawn(compose, Workspace([economy_folder]), f"day=2008-07-20&{kept}")
    sections = [one for one in (*found.first_page.sections, *found.background) if one.heading.startswith("What if")]
    assert [(one.heading, found.charts[one.chart].subtitle[:11]) for one in sections] == [
        (f"What if: scenario {number}", f"Scenario {number}.") for number in (1, 2)
    ]


def test_text_with_no_spaces_is_broken_to_fit():
    with lettering.lettering():
        lines = lettering.wrap("ab " + "x" * 300, 10, 2)
        assert "".join(lines) == "ab " + "x" * 300
        assert max(map(lettering.text_width, lines)) * 10 / 72 == pytest.approx(1.93, abs=0.13)
