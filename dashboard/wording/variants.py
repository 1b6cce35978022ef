"""Variants, proposals and the worth of series, in words and tables that the command line and the pages share."""

import math
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from greenshoots.dashboard.questions.variants import Choice, Worth, nowcast_of
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.monitor.vintages import BASIS, Basis
from greenshoots.model import Comparison
from greenshoots.model.variants.judging import Contrast, Scores
from greenshoots.model.variants.offer import Offer
from greenshoots.model.variants.verdict import CONFIDENCE

from .formats import capitalised, count, day_name, listed, number, percent, period_label

Table = tuple[tuple[str, ...], list[tuple[str, ...]]]  # the columns and the rows

OUT_OF_SAMPLE = (
    "These are the scores of the procedure: each past year has the series that it would have proposed on that year’s "
    "first day. The proposed set’s own score would flatter it, and is not given."
)
CALLS_WITH_HINDSIGHT = "These calls are the proposed set’s own, so they have hindsight in its choice."
_SUBJECTS = {"probability": "the chance of recession", "outlook": "the year ahead", "gdp": "the nowcast"}
_PLACES = {"probability": 4, "outlook": 4, "gdp": 3}


def _contrasts(scores: Scores) -> dict[str, Contrast]:
    return {name: contrast for name in _SUBJECTS if (contrast := getattr(scores, name)).month_ends}


def finding(scores: Scores, subject: str) -> str:
    """`Wider is better for the nowcast`, or that there is no evidence."""
    contrasts = _contrasts(scores)
    said = [
        f"{verdict} for {listed(subjects)}"
        for verdict in ("better", "worse")
        if (subjects := [_SUBJECTS[name] for name, one in contrasts.items() if one.verdict == verdict])
    ]
    if said:
        return capitalised(f"{subject} is {', and '.join(said)}")
    if contrasts and all(one.low == one.high for one in contrasts.values()):
        return capitalised(f"{subject} changes no score")
    return f"No evidence that {subject} is better or worse"


def _gap(name: str, one: Contrast) -> str:
    return number(one.b - one.a, _PLACES[name], signed=True)


def _range(name: str, one: Contrast) -> str:
    if not math.isfinite(one.low) or (name != "gdp" and (one.low, one.high) == (-1, 1)):
        return "Too short a record"
    return " to ".join(number(end, _PLACES[name], signed=True) for end in (one.low, one.high))


def score_table(scores: Scores, names: tuple[str, str], definition: Definition) -> Table:
    """Each score that could be had, for both sides."""
    units = definition[definition.target].units if definition.target else ""
    titles = {
        "probability": "Recession this month, QPS",
        "outlook": "Within a year, QPS",
        "gdp": "Nowcast, RMSE" + f" ({units})" * bool(units),
    }
    rows: list[tuple[str, ...]] = [
        (
            titles[name],
            capitalised(one.verdict),
            *(number(score, _PLACES[name]) for score in (one.a, one.b)),
            _gap(name, one),
            _range(name, one),
        )
        for name, one in _contrasts(scores).items()
    ]
    return ("Score", "Verdict", *names, "Difference", f"{CONFIDENCE:.0%} interval"), rows


def footing(scores: Scores) -> str:
    """What the scores rest on, and what the intervals allow for."""
    few = " So few can tell only large differences apart." * (0 < scores.recessions < 6)
    crashes = listed([period_label(one) for one in scores.crashes])
    return (
        f"Lower is better. Judged at month ends from {period_label(scores.first)} to {period_label(scores.last)}, "
        f"which hold {count(scores.recessions, 'recession')}.{few}"
        + f" The intervals allow for {scores.tried} variants having been tried." * (scores.tried > 1)
        + f" The nowcast’s score leaves out {crashes}: a crash and its rebound would outweigh all else." * bool(crashes)
    )


def basis_of(names: Sequence[str], bases: Sequence[Basis]) -> str:
    """What each side's figures rest on."""
    if len(bases) > 1 and len(set(bases)) == 1:
        return f"Both rest on {BASIS[bases[0]]}."
    return " ".join(f"{name} rests on {BASIS[basis]}." for name, basis in zip(names, bases, strict=True))


def episode_table(scores: Scores, names: tuple[str, str]) -> Table:
    """Where the difference comes from."""
    rows: list[tuple[str, ...]] = [
        (
            f"{'Round the recession' if kind == 'recession' else 'Expansion'}, "
            f"{period_label(first, short=True)} to {period_label(last, short=True)}",
            number(a, 4),
            number(b, 4),
            number(probability, 4, signed=True),
            number(gdp, 3, signed=True) if scores.gdp.month_ends else "–",
        )
        for kind, first, last, a, b, probability, gdp in scores.episodes.itertuples(index=False)
    ]
    return ("Episode", *(f"QPS, {name}" for name in names), "Part of the difference in QPS", "In the nowcast"), rows


def today_table(comparison: Comparison, definition: Definition, names: tuple[str, str]) -> Table:
    """Both monitors on the last common day."""
    days, form = comparison.days, target_headline(definition)
    cells = {
        f"Chance of recession in {period_label(days[0].month)}": [
            "–" if math.isnan(day.probability) else percent(day.probability) for day in days
        ],
        "Phase": [capitalised(day.phase or "–") for day in days],
        f"Nowcast for {period_label(days[0].month.asfreq('Q'))}": [
            "–" if math.isnan(mean) else form.text(form.rescaled(mean)) + form.span for mean in map(nowcast_of, days)
        ],
    }
    return (f"As of {day_name(days[0].as_of)}", *names), [(name, *own) for name, own in cells.items()]


def _signal(row: "pd.Series[float] | None") -> str:
    if row is None:
        return "–"
    verdict = capitalised(str(row["verdict"]))
    if pd.isna(row["months_to_call"]):
        return verdict
    months, day = int(row["months_to_call"]), day_name(pd.Timestamp(row["called"]), short=True)
    return f"{verdict} {day}, {count(abs(months), 'month')} {'before' if months < 0 else 'after'}"


def call_table(comparison: Comparison, names: tuple[str, str]) -> Table:
    """When each side called each dated turn, and its false alarms."""
    turns, calls, sides = comparison.delays, comparison.calls, comparison.path.columns
    found = {(row["month"], row["kind"], row["side"]): row for _, row in turns.iterrows()}
    rows: list[tuple[str, ...]] = [
        (f"{kind.capitalize()}, {period_label(month)}", *(_signal(found.get((month, kind, side))) for side in sides))
        for month, kind in sorted({key[:2] for key in found})
    ]
    false = [calls["day"][(calls["side"] == side) & (calls["verdict"] == "false alarm")] for side in sides]
    rows.append(("False alarms", *(listed([day_name(day, short=True) for day in days]) or "None" for days in false)))
    return ("Turn", *names), rows


def copy_remark(offer: Offer, candidate: str) -> str:
    """What a candidate is the same as, or nearly; empty if nothing."""
    if (twin := offer.twins.get(candidate)) is None:
        return ""
    whose = "the monitor’s " * offer.is_held(candidate)
    return f"{'The same as' if twin.is_same else 'A near copy of'} {whose}{twin.series.name}"


def proposal_table(choice: Choice) -> Table:
    """The proposed series, in the order chosen."""
    series, years = choice.offer.candidates.by_id, choice.proposal.by_year
    chosen = Counter(name for names in years.values() for name in names)
    rows: list[tuple[str, ...]] = [
        (
            series[name].name,
            "–" if series[name].delay_days is None else number(series[name].delay_days or 0, 0),
            f"{100 * gain:.0f}%",
            f"{chosen[name]} of {len(years)}",
        )
        for name, gain in choice.proposal.steps
    ]
    return ("Series", "Days until published", "Explains of what was left", "Years in which it was chosen"), rows


def proposal_finding(choice: Choice) -> str:
    """How many are proposed, of how many."""
    steps, offered = choice.proposal.steps, count(choice.proposal.offered, "candidate")
    if not choice.proposal.offered:
        return "No candidate could be tested"
    return f"{len(steps)} of {offered} proposed" if steps else f"Of {offered}, none adds more than chance would"


def set_aside(offer: Offer) -> str:
    """On the candidates that could not be proposed; empty if there are none."""
    series = offer.candidates.by_id
    pairs = [(series[name].name, twin.series.name) for name, twin in offer.twins.items() if offer.is_held(name)]
    held = [name if name == own else f"{name} ({own})" for name, own in pairs]
    others = len(series) - len(held) - len(offer.eligible)
    said = [f"The monitor has these already, or near copies: {listed(held)}."] * bool(held)
    said += [f"Prices, and financial and leading series ({others} in all), are not proposed but can be tried."] * bool(
        others
    )
    guessed = ["Where the file gives no days of release, the delays are guesses."] * offer.candidates.guessed
    return " ".join(said + guessed)


def worth_table(worth: Worth) -> Table:
    """How much worse each score is without it, with the most valuable first."""

    def cell(name: str, one: Contrast) -> str:
        if not one.month_ends or one.a == one.b:
            return "–"
        return _gap(name, one) + {"worse": ", needed", "better": ", harmful"}.get(one.verdict, "")

    def loss(scores: Scores | None) -> float:
        return scores.probability.b - scores.probability.a if scores and scores.probability.month_ends else -math.inf

    rows: list[tuple[str, ...]] = []
    for one in sorted(worth.rows, key=lambda one: -loss(one.scores)):
        name = capitalised(one.name) if worth.by == "block" else worth.definition[one.name].name
        cells = [cell(key, getattr(one.scores, key)) for key in _SUBJECTS] if one.scores else [one.remark, "", ""]
        rows.append((name, *cells))
    return ("Left out", "Recession this month, QPS", "Within a year, QPS", "Nowcast, RMSE"), rows


def worth_footing(worth: Worth) -> str:
    """How to read that table."""
    scored = [one.scores for one in worth.rows if one.scores]
    return (
        "The change in each score when the model is estimated and run without it: a plus means that it helps. "
        "Only those marked needed or harmful are beyond chance. Series that tell the same story cover for each other, "
        "so each may seem idle alone. The target always stays. " + (footing(scored[0]) if scored else "")
    )
