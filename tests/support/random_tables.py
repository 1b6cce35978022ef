"""Random tables in each shape that the readers know, with random headings, stamps and notes around them."""

import calendar
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

NAMES = ["output", "Sales volume", "PIB", "X17", "Emploi total", "生産", "jobs", "Q-ratio", "IP.DE.M", "May orders"]
MONTH_FORMS = [
    "%Y-%m",
    "%YM%m",
    "%b %Y",
    "%Y %B",
    "%m/%Y",
    "%Y%m",
    "%Y:%m",
    "%Y年%m月",
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%b-%y",
]
QUARTER_FORMS = ["{y}Q{q}", "{y} Q{q}", "Q{q} {y}", "{y}-T{q}", "{q}. Quartal {y}", "{y}K{q}", "{y}年第{q}季度"]
ZONES = ["Europe/Berlin", "Europe/London", "Asia/Tokyo", "Asia/Kolkata", "Australia/Sydney", "America/Chicago", "UTC"]
STAMPS = ["Release date", "Last update", "Next release", "Stand", "Series Start", "Frissítve", "Tarehe", "最終更新日"]
FACTS = [("Unit", "2015=100"), ("Source", "Bureau"), ("Decimals", 1), ("Frequency", "Quarter"), ("Notes", "Rounded")]
TITLES = ["Table 3. Main indicators, 2015=100", "March 2024", "2024-03-05", "Updated: 5 March 2024", "Utopia"]
NOTES = ["Source: the bureau, 2024", "1) Provisional", "© 2024", "Created 2024-03-05 10:15", "________"]


class RandomTable:
    """Some series, and `rows` that hold them in one of SHAPES or QUIRKS. `expected` is what a reader must give."""

    def __init__(self, chance, shape):
        self.chance = chance
        self.step = chance.choice([1, 3])
        first = 12 * chance.randint(1985, 2020) + self.step * chance.randint(1, 12 // self.step) - 1
        self.months = [first + self.step * k for k in range(chance.randint(3, 40))]
        self.names = chance.sample(NAMES, chance.choice([1, 1, 2, 3, 6]))
        size = chance.choice([1, 100, 2005, 201000])  # the last two look like years and months
        self.values = {
            (name, month): round(size + chance.uniform(-9, 9), chance.choice([0, 1, 2])) + 0.0
            for name in self.names
            for month in self.months
        }
        self.form = chance.choice(MONTH_FORMS if self.step == 1 else QUARTER_FORMS)
        self.expected = sorted((name, self.name_of(month), "", value) for (name, month), value in self.values.items())
        titles = [[title] for title in chance.sample(TITLES, chance.randint(0, 2))]
        notes = [[note] for note in chance.sample(NOTES, chance.randint(0, 2))]
        self.rows = [*titles, *[[]] * chance.randint(0, 1), *getattr(self, shape)(), [], *notes]

    def name_of(self, month):
        return f"{month // 12}-{month % 12 + 1:02}" if self.step == 1 else f"{month // 12}Q{month % 12 // 3 + 1}"

    def written(self, month):
        year, number = month // 12, month % 12 + 1
        if self.step == 3:
            return self.form.format(y=year, q=number // 3)
        return date(year, number, calendar.monthrange(year, number)[1]).strftime(self.form)

    def part(self, month):
        return calendar.month_abbr[month % 12 + 1] if self.step == 1 else f"Q{month % 12 // 3 + 1}"

    def figures(self, month):
        return [self.values[name, month] for name in self.names]

    def in_any_order(self):
        return self.months[:: self.chance.choice([1, 1, -1])]

    def facts(self):
        """Rows of a label and a cell for each series."""
        chance, count = self.chance, len(self.names)
        form = chance.choice(["%Y-%m-%d", "%d-%m-%Y", "%d %B %Y", "%d/%m/%Y 08:45"])
        rows = [[label, *[cell] * count] for label, cell in chance.sample(FACTS, chance.randint(0, 3))]
        for label in chance.sample(STAMPS, chance.randint(0, 2)):
            days = [date(2024, 1, 1) + timedelta(days=chance.randrange(200)) for _ in range(count)]
            rows.append([label, *(day.strftime(form) for day in chance.choice([days, days[:1] * count]))])
        return chance.sample(rows, len(rows))

    def wide(self):
        corner = self.chance.choice(["", "date", "Période", "Wann"])
        header = [[corner, *self.names]]
        if self.chance.random() < 0.7:
            header = self.chance.choice(
                [[["Code", *self.names], *self.facts()], [*self.facts(), ["Date", *self.names]]]
            )
        return [*header, *([self.written(month), *self.figures(month)] for month in self.in_any_order())]

    def mixed(self):
        years = [[year, *[50.5] * len(self.names)] for year in sorted({month // 12 for month in self.months})]
        self.form = "%Y %b" if self.step == 1 else "{y} Q{q}"
        figures = [[self.written(month), *self.figures(month)] for month in self.months]
        return [["CDID", *self.names], *self.facts(), *years, *figures]

    def across(self):
        months = self.in_any_order()
        columns = [["Name", *self.names], *self.facts(), *([self.written(m), *self.figures(m)] for m in months)]
        return [list(row) for row in zip(*columns, strict=True)]

    def year_and_part(self):
        once, rows = self.chance.random() < 0.5, [[*self.chance.choice([["", ""], ["Year", ""]]), *self.names]]
        for month in self.months:
            starts = month == self.months[0] or month % 12 < self.step
            rows.append([month // 12 if starts or not once else "", self.part(month), *self.figures(month)])
        return rows

    def year_over_part(self):
        return [list(row) for row in zip(*self.year_and_part(), strict=True)]

    def long(self):
        rows = [
            [name, 81, self.written(month), value, "P" if month == self.months[-1] else "A"]
            for (name, month), value in self.values.items()
        ]
        header = [self.chance.choice(["series", "Reihe"]), "UOM_ID", self.chance.choice(["date", "Wann"]), "value", "Q"]
        return [header, *self.chance.choice([rows, self.chance.sample(rows, len(rows))])]

    def grid(self):
        name, parts = self.names[0], range(self.step - 1, 12, self.step)
        self.expected = [("mine", *row[1:]) for row in self.expected if row[0] == name]
        average = self.chance.choice([[], ["Annual"], ["HALF1", "HALF2"]])
        rows = [[self.chance.choice(["Year", ""]), *map(self.part, parts), *average]]
        for year in sorted({month // 12 for month in self.months}):
            rows.append([year, *(self.values.get((name, 12 * year + p), "") for p in parts), *[50.5] * len(average)])
        return self.chance.choice([rows, [list(row) for row in zip(*rows, strict=True)]])

    def triangle(self):
        months = self.months[:12]
        days = [date((month + 2) // 12, (month + 2) % 12 + 1, self.chance.randint(10, 14)) for month in months]
        cells = {(k, v): self.values[self.names[0], m] + v for k, m in enumerate(months) for v in range(k, len(days))}
        self.expected = sorted(
            ("mine", self.name_of(months[k]), str(days[v]), value) for (k, v), value in cells.items()
        )
        rows = [[self.chance.choice(["", "Period", "Vintage", "Release date"]), *days]]
        rows += [[self.written(m), *(cells.get((k, v), "") for v in range(len(days)))] for k, m in enumerate(months)]
        return self.chance.choice([rows, [list(row) for row in zip(*rows, strict=True)]])

    def plain(self, period=None, extra=()):
        """A header and a row for each period. Each `extra` column is a heading and a function of the month."""
        rows = [["Date", *self.names, *(heading for heading, _ in extra)]]
        for month in self.months:
            rows.append([(period or self.written)(month), *self.figures(month), *(cell(month) for _, cell in extra)])
        return rows

    def start(self, month):
        return date(month // 12, month % 12 + 2 - self.step, 1)

    def local_midnights(self):
        zone = ZoneInfo(self.chance.choice(ZONES))
        form = self.chance.choice(["%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S+00", "%d %b %Y %H:%M GMT"])
        return self.plain(lambda m: datetime.combine(self.start(m), time(), zone).astimezone(UTC).strftime(form))

    def numbered_columns(self):
        form, (header, *rows) = self.chance.choice(["{}", "({})"]), self.plain()
        numbers = [form.format(number + 1) for number in range(len(header))]
        return [header, self.chance.choice([numbers, ["", *numbers[:-1]]]), *rows]

    def idle_columns(self):
        middle, digits = self.chance.choice([0, 0.5]), self.chance.randint(2, 6)
        extra = [
            (self.chance.choice(["geo", "Code"]), lambda _: 276),
            ("t", lambda month: round((month + 1 - self.step + middle * self.step) / 12, digits)),
            ("ratio", lambda month: "4.0/4.5" if month == self.months[-1] else month / 8),
        ]
        return self.plain(extra=self.chance.sample(extra, self.chance.randint(1, 3)))

    def side_by_side(self):
        year, corner = self.months[0] // 12, self.chance.choice(["", "obs", "date"])
        self.months = self.months if len(self.months) > 12 // self.step else []
        own = [[corner, *self.names], *([f"{m // 12}.{m % 12 + 1:02}", *self.figures(m)] for m in self.months)]
        form = self.chance.choice(["{}.{}", "{}.0{}", "{}Q{}"])
        quarters = [(year + k // 4, k % 4 + 1, 50.5 + k * k) for k in range(self.chance.randint(5, 30))]
        other = [[corner, "gdp"], *([form.format(y, q), value] for y, q, value in quarters)]
        self.expected = sorted(self.expected * bool(self.months) + [("gdp", f"{y}Q{q}", "", v) for y, q, v in quarters])
        tables = self.chance.sample([own, other], 2) if self.months else [other]
        return [
            [cell for table in tables for cell in (table[row] if row < len(table) else [""] * len(table[0]))]
            for row in range(max(map(len, tables)))
        ]

    def flagged_periods(self):
        flag = self.chance.choice([" p1", " (r)", " prov.", "*", " E", " a/"])
        return self.plain(lambda month: self.written(month) + flag * (month in self.months[-2:]))

    def several_spellings(self):
        forms = ["%Y-%m", "%b %Y", "%B %Y", "%YM%m", "%b-%y", "%Y %b.", "%Y:%m:%d"]
        return self.plain(lambda month: self.start(month).strftime(self.chance.choice(forms)))

    def live_row(self):
        header, *rows = self.plain(self.start)
        stale, live = [rows[-1][0], *[0.5] * len(self.names)], [rows[-1][0] + timedelta(days=9), *rows[-1][1:]]
        return [header, *[*rows[:-1], stale, live][:: self.chance.choice([1, -1])]]

    def codes_and_words(self):
        codes = dict(zip(self.names, ["Total", "10", "11", "12.1", "13", "Core"], strict=False))
        self.expected = sorted((codes[name], *rest) for name, *rest in self.expected)
        rows = [[self.written(month), codes[name], value] for (name, month), value in self.values.items()]
        return [["Periodo", self.chance.choice(["Codigo", "Rama"]), "Valor"], *rows]


SHAPES = ["wide", "mixed", "across", "year_and_part", "year_over_part", "long", "grid", "triangle"]
QUIRKS = ["local_midnights", "numbered_columns", "idle_columns", "side_by_side", "flagged_periods"]
QUIRKS += ["several_spellings", "live_row", "codes_and_words"]
