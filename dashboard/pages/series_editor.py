"""Editing a monitor's series on the Data page: their settings, the target, and new ones from a file."""

import re
from collections.abc import Sequence
from typing import get_args
from urllib.parse import parse_qsl, urlencode

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Form, Outcome, button, list_box, text_box
from greenshoots.dashboard.controls.typed import typed_number, typed_period
from greenshoots.dashboard.controls.widgets import Changes, link, section, table, toolbar
from greenshoots.dashboard.wording.formats import capitalised, listed
from greenshoots.dashboard.wording.reasons import block_title
from greenshoots.data import store
from greenshoots.data.calendar.moving_holidays import HOLIDAYS
from greenshoots.data.calendar.periods import Frequency
from greenshoots.data.health import Edit, edited
from greenshoots.data.monitor.blocks import USUAL, block_of
from greenshoots.data.monitor.definition import Definition, Gather, Role, Series
from greenshoots.data.readers import Reading
from greenshoots.data.store.importing import add_series
from greenshoots.data.store.matching import match_series
from greenshoots.data.store.settings import revise_settings
from greenshoots.data.support.errors import MonitorError

from . import health
from .importing import held_days, renames

TRANSFORMS = {"growth": "Growth", "difference": "Change", "annual_growth": "Growth on the year", "none": "As it is"}
ROLES = dict(zip(get_args(Role), ("Hard data", "Survey", "Financial", "Leading"), strict=True))
GATHERS = dict(zip(get_args(Gather), ("The mean (a rate)", "The total (a flow)", "The end (a stock)"), strict=True))
_FORMS = {
    "usual": "The usual form",
    "log": "Natural logs",
    "log10": "Logs to base 10",
    "log100": "100 times the log",
    "year_to_date": "Year-to-date totals",
    "annual_rate": "% on the year",
    "annual_index": "Year before = 100",
    "annualised_rate": "% at an annual rate",
    "period_index": "Period before = 100",
    "fraction": "Growth as a fraction",
}
_HEADLINES = {
    "usual": "As suits the transform",
    "level": "The level",
    "change": "The change",
    "percent": "% on the period",
    "annualised": "% at an annual rate",
    "annual": "% on the year",
}
_USES = {"indicator": "An indicator", "target": "The series to nowcast", "dropped": "Dropped"}
_SEASONS = {"published": "As published", "adjust": "Adjust here"}
_RISES = {"usual": "As its name suggests", "good": "Good news", "bad": "Bad news"}
_MEASURES = {"usual": "As its name suggests", "activity": "Activity", "other": "Something else"}
_NO_HOLIDAY = "none"
_YEARS = {"months": "Twelve months before", "weeks": "52 weeks before"}
_BOXES = {
    "label": "Name on pages",
    "use": "Use",
    "role": "Role",
    "block": "Block",
    "redistribute": "On a published site",
    "countercyclical": "A rise is",
    "activity": "It measures",
    "transform": "Transform",
    "headline": "Stated on pages as",
    "gather": "A month is",
    "match_weeks": "The year before is",
    "delay_days": "Days until published",
    "given_as": "Figures are given as",
    "year_starts": "Year starts in month",
    "adjust_seasons": "Seasons",
    "moving_holidays": "Moving holidays to take out",
    "missing": "Values that mean missing",
    "leave_out": "Periods to leave out",
    "splice": "Splice a break at",
}
_CHOICES = {
    "use": _USES,
    "role": ROLES,
    "redistribute": {"shown": "Its figures are shown", "withheld": "They stay out"},
    "countercyclical": _RISES,
    "activity": _MEASURES,
    "transform": TRANSFORMS,
    "headline": _HEADLINES,
    "gather": GATHERS,
    "match_weeks": _YEARS,
    "given_as": _FORMS,
    "adjust_seasons": _SEASONS,
}
_CLOSED: Changes = {"edit": None, "unsaved": None}
_MOST_OFFERED, _ALL = 20, "*"


class _ChangedElsewhereError(MonitorError):
    """Saving would replace a setting that the user has not seen."""


def delay_days(text: str, series: Series) -> int:
    """A typed delay, in whole days."""
    try:
        days = typed_number(text)
        return Series.model_validate({"id": series.id, "delay_days": days if days % 1 else int(days)}).delay_days or 0
    except ValueError:
        raise MonitorError(f"The delay of {series.name} is '{text}'. Give whole days, from -92 to 730.") from None


def _shown(definition: Definition, series: Series) -> dict[str, str]:
    """The series' settings as the form's boxes hold them."""
    return {
        "label": series.name,
        "use": "dropped" if series.dropped else "target" if series.id == definition.target else "indicator",
        "role": series.role,
        "block": series.block or "",
        "redistribute": "shown" if series.redistribute else "withheld",
        "countercyclical": {None: "usual", False: "good", True: "bad"}[series.countercyclical],
        "activity": {None: "usual", True: "activity", False: "other"}[series.activity],
        "delay_days": "" if series.delay_days is None else str(series.delay_days),
        "transform": series.transform,
        "given_as": series.given_as or "usual",
        "headline": series.headline or "usual",
        "gather": series.gather,
        "match_weeks": "weeks" if series.match_weeks else "months",
        "year_starts": str(series.year_starts),
        "adjust_seasons": "adjust" if series.adjust_seasons else "published",
        "moving_holidays": " ".join(series.moving_holidays) or _NO_HOLIDAY,
        "missing": "; ".join(f"{value:.15g}" for value in series.missing),
        "leave_out": "; ".join(series.leave_out),
        "splice": "; ".join(series.splice),
    }


def card(context: PageContext) -> Component:
    """A row for each series, and the form of the one that the URL names."""
    view, definition = context.view, context.written_definition
    rows = [
        (
            link(view, one.name, _CLOSED | {"edit": one.id}, aria_label=f"Edit {one.name}"),
            _USES[_shown(definition, one)["use"]],
            ROLES[one.role],
            block_title(block_of(definition, one.id)),
            TRANSFORMS[one.transform],
            "" if one.delay_days is None else str(one.delay_days).replace("-", "−"),
            _mends_in_words(one),
        )
        for one in definition.series
    ]
    hint = "Choose a series to change its settings or make it the one to nowcast. To add a series, add its file above."
    return section(
        "Series",
        html.P(hint, className="subtitle"),
        table("Series", ("Series", "Use", "Role", "Block", "Transform", "Days until published", "Mends"), rows, (5,)),
        *(_form(context, one) for one in definition.series if one.id == view.get("edit")),
    )


def _mends_in_words(series: Series) -> str:
    mends = {
        _FORMS[series.given_as or "usual"].lower(): series.given_as,
        "figures left out": series.missing or series.leave_out,
        "spliced": series.splice,
        "on 52 weeks before": series.match_weeks,
        "adjusted for seasons": series.adjust_seasons,
        f"adjusted for {_holidays_in_words(series)}": series.moving_holidays,
    }
    return ", ".join(text for text, in_force in mends.items() if in_force)


def _holidays_in_words(series: Series) -> str:
    return " and ".join(HOLIDAYS[one].name for one in series.moving_holidays)


def _form(context: PageContext, series: Series) -> Component:
    stored = _shown(context.written_definition, series)
    shown = stored | _unpacked(context.view.get("unsaved"))
    example = "2020-04" if series.step == 1 else "2020Q2"
    stretch = "2020-03-21..2020-06-27" if series.intramonthly else f"{example}..{example.replace('2020', '2021')}"
    holidays = {_NO_HOLIDAY: "None"} | {key: capitalised(one.name) for key, one in HOLIDAYS.items()}
    if len(series.moving_holidays) > 1:
        holidays[stored["moving_holidays"]] = capitalised(_holidays_in_words(series))
    choices = _CHOICES | {"moving_holidays": holidays}
    if series.intramonthly:
        choices |= {"given_as": {form: _FORMS[form] for form in ("usual", "annual_rate")}}

    def box(key: str, hint: str = "") -> Component:
        label, name = _BOXES[key], f"series_{key}"
        if key in choices:
            return list_box(label, name, choices[key], shown[key], scope=series.id)
        return text_box(
            label, name, shown[key], scope=series.id, placeholder=hint and f"e.g. {hint}", autoFocus=key == "label"
        )

    fiscal = [box("year_starts")] if series.given_as == "year_to_date" else []
    can_match = series.intramonthly and series.published_transform == "annual_growth" and not series.monthly_history
    own = ["gather", *["match_weeks"] * can_match] if series.intramonthly else ["headline"]
    own += ["countercyclical"] * (context.written_definition.target is None and series.coincident)
    own += ["activity"] * (context.written_definition.target in (None, series.id) and series.coincident)
    return html.Div(
        [
            html.H3(f"Settings of {series.name}"),
            toolbar(
                *map(box, ("label", "use", "role")),
                box("block", block_of(context.written_definition, series.id)),
                *map(box, ("transform", *own, "delay_days")),
            ),
            toolbar(
                box("given_as"),
                *fiscal,
                box("adjust_seasons"),
                *([] if series.intramonthly else [box("moving_holidays")]),
                box("missing", "0; -999"),
                box("leave_out", stretch),
                box("splice", example),
                box("redistribute"),
            ),
            toolbar(
                # The button carries the settings as they were drawn, to tell her changes from a colleague's.
                button("Save", f"save-series:{urlencode(stored | {'id': series.id})}", primary=True),
                link(context.view, "Cancel", _CLOSED, "choice", data_cancels="true"),
            ),
        ],
        className="series-form",
        key=series.id,
    )


def _unpacked(text: str) -> dict[str, str]:
    return dict(parse_qsl(text, keep_blank_values=True))


def save(context: PageContext, form: Form) -> Outcome:
    """Write the settings that she has changed in the form, unless that would replace one changed elsewhere since."""
    drawn = _unpacked(form["item"])
    series = context.written_definition[drawn.pop("id", "")]
    typed = {key: text for key, old in drawn.items() if (text := form.get(f"series_{key}", old)) != old}
    weeks = list(held_days(context, series.id)) if series.intramonthly else []

    def revised(latest: Definition) -> Definition:
        own = latest[series.id]
        edits = [edit for key, text in typed.items() for edit in _edits(latest, own, key, text, weeks)]
        after = edited(latest, edits)
        now, then = _shown(latest, own), _shown(after, after[series.id])
        if theirs := [_in_words(key, text) for key, text in now.items() if text not in (drawn.get(key), then[key])]:
            raise _ChangedElsewhereError(
                f"Nothing was saved, because someone has changed {own.name} meanwhile: {listed(theirs)}. "
                "What you typed is still in the form. Save again to replace their change, or cancel."
            )
        return after

    try:
        saved = revise_settings(context.folder, revised, f"the settings of {series.name}")
    except _ChangedElsewhereError as error:
        return Outcome(str(error), {"unsaved": urlencode(typed)}, kind="warning")
    message = f"Saved the settings of {series.name}.{health.verdict(context)}" if saved else "Nothing changed."
    return Outcome(message, _CLOSED)


def _in_words(key: str, text: str) -> str:
    return f"“{_BOXES[key]}” is now {_CHOICES.get(key, {}).get(text, text) or 'empty'}"


def _edits(definition: Definition, series: Series, key: str, text: str, weeks: Sequence[int]) -> list[Edit]:
    name, cleared = series.id, Edit(series.id, key, None, remove=True)
    match key:
        case "use":
            no_target = [Edit(name, "target", remove=True)] if name == definition.target else []
            return [
                Edit(name, "dropped", text == "dropped"),
                *([Edit(name, "target")] if text == "target" else no_target),
            ]
        case "block" if text.lower() in USUAL:
            return [Edit(name, key, text.lower())]
        case "redistribute":
            return [Edit(name, key, text == "shown")]
        case "adjust_seasons":
            return [Edit(name, key, text == "adjust")]
        case "moving_holidays":
            return [cleared, *(Edit(name, key, one) for one in text.split() if one != _NO_HOLIDAY)]
        case "match_weeks":
            return [Edit(name, key, text == "weeks")]
        case "transform" | "given_as" if series.match_weeks:  # which goes with growth on the year only
            return [Edit(name, key, text), Edit(name, "match_weeks", remove=True)]
        case "delay_days" if text:
            return [Edit(name, key, delay_days(text, series))]
        case "year_starts":
            return [Edit(name, key, int(text) if text.isdecimal() else text)]
        case "missing":
            return [cleared, *(Edit(name, key, typed_number(part)) for part in _listed(text, r";|,?\s+"))]
        case "leave_out" | "splice":
            frequency = "monthly" if series.intramonthly and key == "splice" else series.frequency
            parts = _listed(text, r"[;,]|(?<=\d)\s+(?=\d{4}[-Q])")
            return [cleared, *(Edit(name, key, _stretch(part, frequency, weeks)) for part in parts)]
        case "given_as" | "headline" | "countercyclical" | "activity" if text == "usual":
            return [cleared]
        case "countercyclical" | "activity":
            return [Edit(name, key, text in ("bad", "activity"))]
    return [Edit(name, key, text) if text else cleared]


def _listed(text: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, text) if part.strip()]


def _stretch(text: str, frequency: Frequency, weeks: Sequence[int]) -> str:
    return "..".join(typed_period(end, frequency, weeks, or_month=True) for end in text.split(".."))


def lacking_series(context: PageContext, offered: Sequence[store.Suggestion]) -> list[store.Suggestion]:
    """The file's series that match none of the monitor's."""
    try:
        matched = match_series([one.file_id for one in offered], context.written_definition, renames(context.view))
    except MonitorError:
        matched = {}
    return [one for one in offered if one.file_id not in matched]


def newcomers(context: PageContext, lacking: Sequence[store.Suggestion]) -> list[Component]:
    """The offer to add the file's other series to the monitor. A large file's are chosen from a list."""
    if not lacking:
        return []
    names = {one.series.id: one.series.name for one in lacking}
    if len(lacking) > 1:
        names = ({_ALL: f"All {len(lacking)} of them"} if len(lacking) <= _MOST_OFFERED else {}) | names
    hint = (
        f"The monitor lacks {listed([one.series.name for one in lacking[:4]])}{' among others' * (len(lacking) > 4)}."
    )
    chooser = list_box("Series", "new_series", names, next(iter(names)), searchable=True)
    controls = toolbar(chooser, button("Add to the monitor", "new-series"))
    return [section("Add new series", html.P(hint, className="subtitle"), controls)]


def add(context: PageContext, reading: Reading, form: Form, done: Changes) -> Outcome:
    """Add the series chosen among the `newcomers`, with their suggested settings."""
    lacking = lacking_series(context, store.suggest_series(reading))
    chosen = [one for one in lacking if form.get("new_series") in (one.series.id, _ALL)][:_MOST_OFFERED]
    if not chosen:
        raise MonitorError("The monitor already has that series. Reload the page.")
    add_series(context.folder, {one.file_id: one.series for one in chosen}, reading.rows)
    added = [one.series.name + (f" ({mends})" if (mends := _mends_in_words(one.series)) else "") for one in chosen]
    return Outcome(f"Added {listed(added)}.{health.verdict(context)}", done | {"day": None})
