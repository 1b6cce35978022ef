"""Is a variant better? Which candidates are worth adding, and what is each series worth?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import pandas as pd

from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.store.candidates import Candidates
from greenshoots.data.store.drafts import Draft, making_draft
from greenshoots.data.store.origins import Chosen, note_chosen
from greenshoots.model import Comparison, Day, Monitor
from greenshoots.model.families import MAIN_MODEL
from greenshoots.model.monitor import replayer_of
from greenshoots.model.real_time.cluster import Remote
from greenshoots.model.variants import comparison as comparing
from greenshoots.model.variants.judging import Scores
from greenshoots.model.variants.leaving_out import Part, Without, leave_out
from greenshoots.model.variants.offer import Offer, offer_to
from greenshoots.model.variants.procedure import USUAL_MOST, Proposal, propose

from .serialising import Fields, picked, plain

Days = tuple[str | date | None, str | date | None, str | date | None]  # from, to and as of
_ALL_DAYS = (None, None, None)


def _parsed(days: Days) -> tuple[tuple[date | None, date | None], date | None]:
    start, to, as_of = (None if day is None else parse_day(day) for day in days)
    return (start, to), as_of


def _contrasts(scores: Scores) -> Fields:
    return {name: getattr(scores, name)._asdict() for name in ("probability", "outlook", "gdp")}


def _score_fields(scores: Scores) -> Fields:
    days = {"from": scores.first.end_time.date(), "to": scores.last.end_time.date()}
    return days | _contrasts(scores) | picked(scores, "recessions", "crashes", "tried", "episodes")


def nowcast_of(day: Day) -> float:
    """For the day's own quarter; NaN if there is none."""
    return float(day.gdp["mean"].get(day.month.asfreq("Q"), float("nan")))


@dataclass(frozen=True, eq=False)
class Compared:
    """A comparison. For a draft that is a proposal, its scores are `of_the_procedure`."""

    comparison: Comparison
    of_the_procedure: bool = False

    def fields(self) -> Fields:
        """All of it but the path, for JSON."""
        found = self.comparison
        sides = {
            side: {"name": name, **picked(day, "basis", "as_of", "probability", "phase"), "nowcast": nowcast_of(day)}
            for side, name, day in zip(comparing.SIDES, found.names, found.days, strict=True)
        }
        rest = {"of_the_procedure": self.of_the_procedure} | picked(found, "calls", "delays", "warnings")
        return sides | _score_fields(found) | rest


def _procedures_readings(monitor: Monitor, draft: Draft, chosen: Chosen) -> pd.DataFrame | None:
    """Those that the draft keeps, unless its model, its settings or its past figures have changed since."""
    refits, options = replayer_of(monitor).refits, draft.after.model
    now = draft.digest_on(chosen.through), refits.family.name, refits.robust, refits.policy
    if now != (chosen.digest, MAIN_MODEL, options.robust, options.refit):
        return None
    return pd.DataFrame(chosen.readings, dtype=float).astype({"month": int}).set_index("month")


def compare(
    a: Monitor,
    b: Monitor,
    days: Days = _ALL_DAYS,
    drafts: Sequence[Draft | None] = (None, None),
    tried: int = 1,
    jobs: int | None = None,
) -> Compared:
    """A side that is one of the `drafts` counts as one more variant tried."""
    stand_ins, warnings, picked_from = list[pd.DataFrame | None](), list[str](), 0
    for monitor, draft in zip((a, b), drafts, strict=True):
        chosen = draft.origin.chosen if draft else None
        stand_ins.append(_procedures_readings(monitor, draft, chosen) if draft and chosen else None)
        if draft:
            draft.note_as_tried()
            tried, warnings = max(tried, draft.tried()), [*warnings, *draft.warnings]
        if chosen and stand_ins[-1] is None:
            picked_from += chosen.candidates
            warnings.append(
                f"The series of {monitor.name} were picked from {chosen.candidates} for fitting these same years, "
                "which flatters its scores. Each of those counts as a variant tried. Propose again for fair scores."
            )
    found = comparing.compare(replayer_of(a), replayer_of(b), *_parsed(days), tried + picked_from, jobs, stand_ins)
    return Compared(replace(found, warnings=(*found.warnings, *warnings)), any(one is not None for one in stand_ins))


def offer(monitor: Monitor, candidates: Candidates, as_of: str | date | None = None) -> Offer:
    """The candidates, set against the monitor's own series."""
    return offer_to(replayer_of(monitor).refits.dataset, candidates, None if as_of is None else parse_day(as_of))


@dataclass(frozen=True, eq=False)
class Choice:
    """What is proposed from an offer."""

    offer: Offer
    proposal: Proposal

    def fields(self) -> Fields:
        """All of it, for JSON."""
        series, proposal = self.offer.candidates.by_id, self.proposal
        return {
            "proposed": [
                {"series": name, "label": series[name].name, "delay_days": series[name].delay_days, "gain": gain}
                for name, gain in proposal.steps
            ],
            "offered": proposal.offered,
            **_score_fields(proposal.scores),
            "by_year": [{"year": year, "series": names} for year, names in proposal.by_year.items()],
            "copies": [
                {
                    "series": name,
                    "of": twin.series.id,
                    "correlation": twin.correlation,
                    "held": self.offer.is_held(name),
                }
                for name, twin in self.offer.twins.items()
            ],
            "set_aside": [name for name in series if name not in self.offer.eligible],
            "warnings": proposal.warnings,
        }

    def as_draft(self, folder: Path, name: str) -> Path:
        """A draft of the monitor with the proposed series. It keeps the procedure's record, to be judged by that."""
        with making_draft(folder, name) as made:
            self.offer.candidates.add_to(made, [step.series for step in self.proposal.steps])
            readings = plain(self.proposal.readings.reset_index().to_dict("list"))
            # The record is that of adding to this monitor, which is not the original if it is a draft itself.
            draft, last = Draft(made), self.proposal.scores.last.end_time.date()
            digest = draft.digest_on(last) if draft.original.samefile(folder) else ""
            note_chosen(made, Chosen(candidates=self.proposal.offered, through=last, digest=digest, readings=readings))
        return made


def choose(
    monitor: Monitor,
    offered: Offer,
    days: Days = _ALL_DAYS,
    most: int = USUAL_MOST,
    jobs: int | None = None,
    remote: Remote | None = None,
) -> Choice:
    """The monitor must have the default model."""
    return Choice(offered, propose(replayer_of(monitor).refits, offered, *_parsed(days), most, jobs, remote))


@dataclass(frozen=True, eq=False)
class Worth:
    """The record without each block, or each series."""

    definition: Definition
    by: Part
    rows: Sequence[Without]

    def fields(self) -> list[Fields]:
        """A row for each, for JSON."""
        return [
            {self.by: one.name, "left_out": one.series, "remark": one.remark}
            | (_contrasts(one.scores) if one.scores else {})
            for one in self.rows
        ]


def worth(monitor: Monitor, by: Part, days: Days = _ALL_DAYS, jobs: int | None = None) -> Worth:
    """Leave out each in turn."""
    return Worth(monitor.definition, by, leave_out(replayer_of(monitor).refits, by, *_parsed(days), jobs))
