"""Months and quarters in each language, fiscal years, and marks for missing."""

import pytest

from greenshoots.data.support.errors import MonitorError

from ...support.sheets import as_text, read, series_of

QUARTERS = """
{y} Q{n}|{y}K{n}|{y}Á{n}|{y}-Ç{n}|{y}KW0{n}|{y} {n}Q|{y}{n}|T{n}-{y}|{y}-T{n}|{y} {r}|{y}.{r}|{y} (Q{n})|Qtr {n} {y}
Quarter {n}, {y}|{n}. Quartal {y}|{n}. Vj. {y}|{y} {n}. Vierteljahr|{n}e trimestre {y}|{n}ème trimestre {y}
{n}º trimestre {y}|{n}.º Trimestre de {y}|{n}° trim. {y}|{r} trimestre {y}|{r} trim. {y}|{y} Trimestre {r}
{y} {n}e kwartaal*|{n}. kvartal {y}|kv{n} {y}|{y} {r} kvartal|{y} {n}. neljännes|{r} kw. {y}|{r} kwartał {y} r.
{n}. čtvrtletí {y}|{y}. {r}. negyedév|Trimestrul {r} {y}|{r} квартал {y} г.|{n} кв. {y}|{y} {n}. Çeyrek|{n}ο τρίμηνο {y}
{y}年第{c}季度|{y}年{n}季度|{y}年第{n}四半期|{y}年{a}～{b}月期|{y}年{a}-{b}月|{y}/{a}-{b}|{y}/ {a}- {b}.|{y}년 {n}분기
{y}.{n}/4|{y} {n}/4 p)|{t}年第{n}季|{A}-{B} {y}|{y} {A} to {B}|{y} Q{n} ({A}-{B})|{y}00{a:02}{b:02}
{y}-{n}Ç|{y}年{r}期|Q{n}’{y}|{y} Q{n} #|Quý {r}/{y}|Triwulan {r} {y}|three months to {B} {y}
"""
MONTHS = """
{y}年{m}月|{y}年{m:02}月份|{y}년 {m}월|{y}. {m:02}|{y}MM{m:02}|{y}M{m}|{y}m{m}¹|{y}-M{m:02}|{y} {r}|{r} {y}|{r}.{y}
令和{e}年{m}月|民國{t}年{m}月|{y}年{m}月1日|{y}/{m:02} /p|p {y}{m:02}|01{A}{y}|{A}-{y} (provisional)|{y}00{m:02}{m:02}
{y}年{m}月分|{y}年{m}月速報|{y}:{m:02}({A})|MO{m:02}{y}|Tháng {m}/{y}|Luna {A} {y}
"""
NAMES = """
januari februari mars april maj juni juli augusti september oktober november december
januar februar marts april mai juni juli august september oktober november desember
tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu marraskuu joulukuu
styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień
leden únor březen duben květen červen červenec srpen září říjen listopad prosinec
január február március április május június július augusztus szeptember október november december
ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie
Январь Февраль Март Апрель Май Июнь Июль Август Сентябрь Октябрь Ноябрь Декабрь
Ιανουάριος Φεβρουάριος Μάρτιος Απρίλιος Μάιος Ιούνιος Ιούλιος Αύγουστος Σεπτέμβριος Οκτώβριος Νοέμβριος Δεκέμβριος
sausis vasaris kovas balandis gegužė birželis liepa rugpjūtis rugsėjis spalis lapkritis gruodis
janvāris februāris marts aprīlis maijs jūnijs jūlijs augusts septembris oktobris novembris decembris
januar februar marec april maj junij julij avgust september oktober november december
януари февруари март април май юни юли август септември октомври ноември декември
gener febrer març abril maig juny juliol agost setembre octubre novembre desembre
一月 二月 三月 四月 五月 六月 七月 八月 九月 十月 十一月 十二月
"""
ROMAN = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
ENGLISH = ["", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def forms(block):
    return block.strip().replace("\n", "|").split("|")


def assert_reads(written, periods):
    rows = [["", "x"], *([cell, position + 0.5] for position, cell in enumerate(written))]
    expected = {"x": " ".join(f"{period}={position + 0.5}" for position, period in enumerate(periods))}
    assert series_of(read(as_text(rows))) == expected
    assert series_of(read(as_text(zip(*rows, strict=True)))) == expected


@pytest.mark.parametrize("form", forms(QUARTERS))
def test_quarters(form):
    quarters = [(y, n, 3 * n - 2, 3 * n) for y in (2022, 2023) for n in (1, 2, 3, 4)]
    written = [
        form.format(y=y, n=n, a=a, b=b, r=ROMAN[n], c=" 一二三四"[n], t=y - 1911, A=ENGLISH[a], B=ENGLISH[b])
        for y, n, a, b in quarters
    ]
    assert_reads(written, [f"{y}Q{n}" for y, n, _, _ in quarters])


@pytest.mark.parametrize("form", forms(MONTHS))
def test_months(form):
    months = [(y, m) for y in (2022, 2023) for m in range(1, 13)]
    written = [form.format(y=y, m=m, r=ROMAN[m], e=y - 2018, t=y - 1911, A=ENGLISH[m]) for y, m in months]
    assert_reads(written, [f"{y}-{m:02}" for y, m in months])


@pytest.mark.parametrize("names", forms(NAMES))
def test_names_of_months(names):
    assert_reads([f"{name} 2023" for name in names.split()], [f"2023-{m:02}" for m in range(1, 13)])


@pytest.mark.parametrize("form", ["{}:0{}", "{}-0{}", "{}/{}", "{}.0{}", "{}0{}", "0{1}/{0}"])
def test_quarters_numbered_like_months(form):
    quarters = [(2022, 3), (2022, 4), (2023, 1), (2023, 2)]
    assert_reads([form.format(*quarter) for quarter in quarters], [f"{y}Q{n}" for y, n in quarters])
    content = as_text([["date", "x"], *([form.format(*quarter), 1] for quarter in quarters)])
    assert "read as quarters" in read(content).notices[0]
    assert read(content, frequency="monthly").rows["period"].tolist() == [f"{y}-0{n}" for y, n in quarters]


def test_four_numbers_of_one_year_are_months_unless_the_user_or_the_heading_says():
    figures = "".join(f"2023-0{n},{n}\n" for n in (1, 2, 3, 4))
    quarters = {"x": "2023Q1=1 2023Q2=2 2023Q3=3 2023Q4=4"}
    assert series_of(read("date,x\n" + figures)) == {"x": "2023-01=1 2023-02=2 2023-03=3 2023-04=4"}
    assert series_of(read("date,x\n" + figures, frequency="quarterly")) == quarters
    assert series_of(read("quarter,x\n" + figures)) == quarters


FISCAL = {
    "one cell": ("Quarter,ip\n2011-12 Q3,1\n2011-12 Q4,2\n2012-13 Q1,3", {}),
    "quarter first": ("Quarter,ip\nQ3:2011-12,1\nQ4:2011-12,2\nQ1:2012-13,3", {}),
    "year written once": ("Quarter,ip\n2011/2012 Q3,1\nQ4,2\n2012/2013 Q1,3", {}),
    "two columns": ("Year,Quarter,ip\n2011-12,Q3,1\n,Q4,2\n2012-13,Q1,3", {}),
    "two rows": (",2011-12,,2012-13\n,Q3,Q4,Q1\nip,1,2,3", {}),
    "grid": ("Series,Year,Q1,Q2,Q3,Q4\nip,2011-12,,,1,2\nip,2012-13,3,,,", {}),
    "named by its end": ("Quarter,ip\nQ3 FY12,1\nQ4 FY12,2\nQ1 FY13,3", {"fiscal_name": "end"}),
    "run together": ("Quarter,ip\nQ3FY12,1\n4QFY12,2\nQ1FY13,3", {"fiscal_name": "end"}),
    "named by its start": ("Quarter,ip\nFY2011 Q3,1\nFY2011 Q4,2\nFY2012 Q1,3", {"fiscal_name": "start"}),
    "said by the heading": ("Fiscal year,Quarter,ip\n2012,3,1\n2012,4,2\n2013,1,3", {"fiscal_name": "end"}),
    "said by the corner": ("Fiscal quarter,ip\n2012Q3,1\n2012Q4,2\n2013Q1,3", {"fiscal_name": "end"}),
    "Japanese": ("期,ip\n2011年度第3四半期,1\n2011年度第4四半期,2\n2012年度第1四半期,3", {}),
}


@pytest.mark.parametrize("way", FISCAL)
def test_fiscal_quarters_need_the_first_month(way):
    content, answers = FISCAL[way]
    with pytest.raises(MonitorError, match=r"fiscal quarters.*--fiscal-start"):
        read(content)
    if answers:
        with pytest.raises(MonitorError, match="--fiscal-name"):
            read(content, fiscal_start="april")
    assert series_of(read(content, fiscal_start="april", **answers)) == {"ip": "2011Q4=1 2012Q1=2 2012Q2=3"}
    assert series_of(read(content, fiscal_start="7", **answers)) == {"ip": "2012Q1=1 2012Q2=2 2012Q3=3"}
    with pytest.raises(MonitorError, match="straddle"):
        read(content, fiscal_start="february", **answers)


@pytest.mark.parametrize(
    "content",
    [
        "Year,Month,mine\n2021-22,Nov,1\n,Dec,2\n,Jan,3",
        "Year,Month,mine\n2021,Nov,1\n,Dec,2\n,Jan,3",
        "Year,Oct,Nov,Dec,Jan\n2021,,1,2,3",
    ],
)
def test_a_year_that_runs_past_december_is_fiscal(content):
    with pytest.raises(MonitorError, match="fiscal months"):
        read(content)
    reading = read(content, fiscal_start="4", fiscal_name="start")
    assert series_of(reading) == {"mine": "2021-11=1 2021-12=2 2022-01=3"}


def test_fiscal_years_are_not_months_thirteen_apart():
    with pytest.raises(MonitorError, match="one value a year"):
        read("year,x\n2008-09,1\n2009-10,2\n2010-11,3\n2011-12,4")


@pytest.mark.parametrize(
    "mark",
    [".....", "……", "/", "_", "***", "－", "N/E", "s/d", "k.A.", "(D)", "[c]", "np", "F", "#N/A Field Not Applicable"],
)
def test_marks_for_missing(mark):
    assert series_of(read(f"date,x\n2023-01,{mark}\n2023-02,1.5\n2023-03,{mark}")) == {"x": "2023-02=1.5"}
