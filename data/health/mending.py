"""Applying edits to a definition, and listing the mends that are in force."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from greenshoots.data.calendar.moving_holidays import HOLIDAYS
from greenshoots.data.calendar.periods import is_day, parse_stretch
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import Definition, Series, checked_definition
from greenshoots.data.monitor.transforms import RATE_FORMS
from greenshoots.data.support.errors import MonitorError

from .cells import code_kind
from .findings import Edit, Finding, Kind, Mend, stretches, when
from .settings import FORMS

_MEND_KEYS = (
    "missing",
    "leave_out",
    "splice",
    "adjust_seasons",
    "moving_holidays",
    "match_weeks",
    "dropped",
    "accepted",
)


def edited(definition: Definition, edits: Iterable[Edit]) -> Definition:
    """The definition after the edits, with the keys that depend on them. A mistake raises `MonitorError`."""
    table = definition.model_dump(exclude_none=True)
    by_id = {one["id"]: one for one in table["series"]}
    for edit in edits:
        name = definition[edit.series].id
        if edit.key != "target":
            _edit_series(by_id[name], edit)
        if edit.key == "target" and not edit.remove:
            table["target"] = name
        elif edit.key == "target" or (by_id[name]["dropped"] and table.get("target") == name):
            table.pop("target", None)
    return checked_definition(table, "Nothing was changed")


def _edit_series(series: dict[str, Any], edit: Edit) -> None:
    default, was_matched = Series.model_fields[edit.key].get_default(), series["match_weeks"]
    if edit.key == "label" and series["label"] not in ("", series["id"], edit.value, *series["aliases"]):
        series["aliases"] = [*series["aliases"], series["label"]]  # her sheets may go on using the old name
    if default == ():
        others = [value for value in series[edit.key] if value != edit.value]
        series[edit.key] = [] if edit.value is None else others if edit.remove else sorted([*others, edit.value])
    else:
        series[edit.key] = default if edit.remove else edit.value
    form = series.get("given_as")
    if edit.key == "given_as":
        series["year_starts"] = series["year_starts"] if form == "year_to_date" else 1
        series["transform"] = RATE_FORMS.get(form, series["transform"])
        if form in RATE_FORMS:  # a rate says itself how it is stated
            series.pop("headline", None)
    elif edit.key == "transform" and RATE_FORMS.get(form, edit.value) != edit.value:
        del series["given_as"]
    elif edit.key == "role" and edit.value != "soft":
        series.pop("window", None)
    elif edit.key == "match_weeks" and (series["match_weeks"] or was_matched):
        series["transform"] = "annual_growth" if series["match_weeks"] else "growth"
    if series["transform"] != "annual_growth" or (edit.key == "given_as" and form):
        series["match_weeks"] = False


def is_allowed(definition: Definition, mend: Mend) -> bool:
    """Whether the definition would take a mend."""
    try:
        edited(definition, mend.edits)
    except MonitorError:
        return False
    return True


def edited_series(series: Series, edits: Iterable[Edit]) -> Series:
    """One series after the edits, before it belongs to a monitor."""
    table = series.model_dump(exclude_none=True)
    for edit in edits:
        _edit_series(table, edit)
    return Series.model_validate(table)


def resetting(series: Series) -> list[Edit]:
    """The edits that take back all of a series' mends."""
    return [*_without_form(series), *(Edit(series.id, key, None, remove=True) for key in _MEND_KEYS)]


def _without_form(series: Series) -> list[Edit]:
    """Rates have no transform left to take, so theirs goes with the form."""
    keys = ("given_as", "transform") if series.given_as in RATE_FORMS else ("given_as",)
    return [Edit(series.id, key, None, remove=True) for key in keys]


def in_force(dataset: Dataset, day: date) -> Iterator[Finding]:
    """What the monitor's settings already mend, each with the way to take it back."""
    for series in dataset.dropped:
        yield _mended(
            series, "dropped", "is dropped", "No model reads it; its rows are kept.", Edit(series.id, "dropped")
        )
    for series in dataset.definition.series:
        name = series.id
        if series.given_as:
            kind, what, *_ = FORMS[series.given_as]
            reading = f"It is read as such, and modelled as {series.transform}."
            yield _mended(series, kind, f"is given as {what}", reading, *_without_form(series))
        yield from _coded(dataset, series, day)
        for stretch in series.leave_out:
            fact, edit = f"is left out {when([stretch], series.frequency)}", Edit(name, "leave_out", stretch)
            across = " The change across it still counts, unless the next period is spliced." * series.is_change
            if is_day(parse_stretch(stretch)[0]):
                across = " A month is made from the figures that remain."
            reason = f"Revisions of that time are left out too.{across}"
            yield _mended(series, "left_out", fact, reason, edit, period=stretch)
        for period in series.splice:
            reason, edit = "The leap is not read as a change.", Edit(name, "splice", period)
            yield _mended(series, "break", f"is spliced in {period}", reason, edit, period=period)
        for holiday in series.moving_holidays:
            feast, edit = HOLIDAYS[holiday], Edit(name, "moving_holidays", holiday)
            reason = (
                f"Its dip or leap every year, {feast.season}, is taken out by the size that it had in earlier years."
            )
            yield _mended(series, "moving_holiday", f"is adjusted for {feast.name}", reason, edit)
        if series.adjust_seasons:
            reason, edit = "The pattern comes from earlier years.", Edit(name, "adjust_seasons")
            yield _mended(series, "seasonal", "is adjusted for seasons", reason, edit)
        if series.match_weeks:
            reason, edit = "That takes out its seasons, and shows turns later.", Edit(name, "match_weeks")
            yield _mended(series, "seasonal", "is compared with 52 weeks before", reason, edit)
        for key in series.accepted:
            yield _mended(
                series, "accepted", f"stands as it is despite a finding: {key}", "", Edit(name, "accepted", key)
            )


def _coded(dataset: Dataset, series: Series, day: date) -> Iterator[Finding]:
    if not series.missing:
        return
    published = dataset.vintages.published(day)
    rows = [row for row in dataset.vintages.set_aside if row.series == series.id and row.vintage <= day]
    readings = published.readings.get(series.id)

    def standing(period: int) -> float:
        return readings.value(period) if readings and is_day(period) else published.value(series.id, period)

    for value in series.missing:
        coded = sorted({row.period for row in rows if row.value == value and np.isnan(standing(row.period))})
        periods = stretches([one for one in coded if not is_day(one)], series.step, series.frequency)
        if periods := periods + stretches(filter(is_day, coded), series.stride, series.frequency):
            fact, edit = f"is {value:.12g} {when(periods, series.frequency)}", Edit(series.id, "missing", value)
            yield _mended(series, code_kind(value), fact, "That is treated as missing.", edit, period=periods[-1])


def _mended(series: Series, kind: Kind, fact: str, reason: str, *edits: Edit, period: str = "") -> Finding:
    back = Mend("Take back", tuple(replace(edit, remove=True) for edit in edits))
    return Finding(series.id, kind, f"{series.name} {fact}", reason, period, (back,), serious=False, mended=True)
