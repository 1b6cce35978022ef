"""Sentences on what goes with the probability: how sure it is, how deep a recession looks, and the year ahead."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from greenshoots.dashboard.questions.status import Status
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.vintages import Basis
from greenshoots.model import Day, News
from greenshoots.model.evaluation import skill
from greenshoots.model.evaluation.month_ends import A_YEAR_AHEAD, FROM_EXPANSIONS
from greenshoots.model.interface.family import OUTLOOK_MONTHS

from . import narrative, record
from .formats import capitalised, count, in_text, listed, percent, period_label, point_change
from .hindsight import qualified

if TYPE_CHECKING:  # `status` uses these sentences too, and must not wait for the pages' imports
    from greenshoots.dashboard.context.page_context import PageContext

HEADING = "The year ahead"
_KINDS = {"mild": "mild", "severe": "severe", "crash": "like a crash"}
_RIVAL_KIND = 0.25  # of the recession's probability: a second kind this likely is named too
_WORTH_A_PACE = 0.1  # below this probability, a recession's pace is the model's prior and not the data's word


def gives_outlook(context: PageContext) -> bool:
    """Whether the model's figures for the coming months are chances."""
    return context.family.gives_probability and not context.family.caution


def tells_of_recession_ahead(context: PageContext) -> bool:
    """Whether those are chances of a recession, and not of a weak spell in something else."""
    return context.tells_of_recession and gives_outlook(context)


def range_of(day: Day) -> str:
    """`31% to 58%`, or one figure if both ends read the same; empty for a model without a range."""
    low, high = day.probability_range
    return "" if math.isnan(low) else " to ".join(dict.fromkeys((percent(low), percent(high))))


def sureness(day: Day) -> str:
    """A sentence on how far plausible versions of the model differ; empty for a model without a range."""
    if not (ends := range_of(day)):
        return ""
    low, high = day.probability_range
    split = ", on both sides of one half" * (low < 0.495 and high >= 0.505)
    return f"Plausible versions of the model give {ends}{split}."


def depth_of(day: Day | Status) -> str:
    """`mild`, or `mild, though it may be severe`; empty for a model that knows one kind of recession."""
    chances = day.depth["probability"].sort_values(ascending=False)
    if not chances.sum() > 0:
        return ""
    first, second = map(str, chances.index[:2])
    rival = f", though it may be {_KINDS[second].removeprefix('like ')}"
    return _KINDS[first] + rival * bool(chances[second] >= _RIVAL_KIND * chances.sum())


def depth(definition: Definition, day: Day | Status) -> str:
    """Sentences on the likeliest kind of recession and the target's pace in it; empty if the model has no kinds."""
    if not (kind := depth_of(day)):
        return ""
    supposed = f"Were {period_label(day.month)} a month of recession, it would look {kind}."
    if day.probability < _WORTH_A_PACE:
        return supposed
    table, parts = day.depth, list[str]()
    for name, row in table[table["probability"] >= 0.05 * day.probability].iterrows():
        pace = "" if math.isnan(row["growth"]) else f" ({_pace(definition, row['growth'], named=not parts)})"
        parts.append(f"{percent(row['probability'])} for {'a crash' if name == 'crash' else f'a {name} one'}{pace}")
    if day.probability >= 0.5:
        return f"The recession looks {kind}. The chance is {listed(parts)}."
    # The likelier case comes first, or the depth would read as the finding.
    return f"Expansion is more likely. {supposed} The chance is {listed(parts)}."


def _pace(definition: Definition, growth: float, *, named: bool) -> str:
    figure, name = narrative.target_figure(definition, growth), in_text(definition[definition.target or ""].name)
    return f"{name} running at {figure}{narrative.target_span(definition)}" if named else figure


def finding(day: Day) -> str:
    """The outlook in a clause: a recession's chance of coming, or if one is under way, of lasting."""
    outlook = day.outlook
    last = period_label(outlook.index[-1])
    if day.probability >= 0.5:
        over = outlook.index[outlook["probability"] < 0.5]
        if len(over):
            return f"the outlook has the chance of recession below one half by {period_label(over[0])}"
        return f"recession stays more likely than not through {last}"
    if math.isnan(within := outlook["within"].iloc[-1]):
        return f"the chance of recession in {last} is {percent(outlook['probability'].iloc[-1])}"
    return f"the chance of a recession at some time by {last} is {percent(within)}"


def key_figure(context: PageContext) -> tuple[str, str, str]:
    """A name, a chance and its record. In a recession, whether it will last says more than whether one will come."""
    day, scores = context.day, record.month_ends(context)
    last, month, scored = day.outlook.iloc[-1], period_label(day.outlook.index[-1]), _scored_as(day)
    how = record.in_brief(scores, scored, day.basis) if scores else "Its record is still being worked out."
    if scored == A_YEAR_AHEAD:
        return f"Recession in {month}", percent(last["probability"]), how
    return f"A recession by {month}", percent(last["within"]), how


def _scored_as(day: Day) -> str:
    """The row of `TrackRecord.month_ends` that judges the day's key figure."""
    return A_YEAR_AHEAD if day.probability >= 0.5 or math.isnan(day.outlook["within"].iloc[-1]) else FROM_EXPANSIONS


def months_ahead(day: Day) -> str:
    """A sentence with the chance of recession in the months three, six and twelve ahead."""
    chances = day.outlook["probability"].iloc[[2, 5, OUTLOOK_MONTHS - 1]]
    figures = [f"{percent(chance)} in {period_label(str(month))}" for month, chance in chances.items()]
    return f"Month by month it is {listed(figures)}."


def reach_of(context: PageContext) -> skill.Reach | None:
    """The outlook's record on the release days so far, by the dates known on the as-of day.

    None while the replay runs, on a page that does not wait for it.
    """
    if context.real_time.is_left_out():
        return None
    paths = context.real_time.whole_replay.paths.loc[context.real_time.table.index]
    if paths.empty:
        return None
    return skill.reach(skill.month_end_errors(paths, context.chronology), paths.index, context.chronology)


def where_skill_ends(reach: skill.Reach, basis: Basis) -> str:
    """The verdict alone, as a heading. It is on the chance of recession in a month, not by then."""
    if math.isnan(reach.skill.iloc[0]):
        return "The record is too short to say how far ahead the model has skill"
    if reach.horizon is None:
        verdict = "The model has shown little or no skill, even for the current month"
    elif reach.horizon == OUTLOOK_MONTHS:
        verdict = f"For a single month, skill has lasted all {OUTLOOK_MONTHS} months ahead"
    else:
        end = f"{count(reach.horizon, 'month')} ahead" if reach.horizon else "at the current month"
        verdict = f"For a single month, skill ends {end}"
    return qualified(verdict, basis)


def skill_sentences(reach: skill.Reach | None, basis: Basis) -> str:
    """Where skill against a constant ends, with the evidence and how much there is of it."""
    if reach is None:
        return "How far ahead it has skill is still being worked out."
    verdict = where_skill_ends(reach, basis)
    if math.isnan(reach.skill.iloc[0]):
        return f"{verdict}: it needs dated months of both recession and expansion."
    evidence = []
    if reach.horizon is not None:
        evidence.append(f"that far, it had at least {skill.LEAST_SKILL:.0%} less error than a constant")
    if not math.isnan(short := reach.next_skill):
        evidence.append(f"{'a month further,' if evidence else 'it had'} {record.error_against(short)} a constant")
    few = ", too few to rely on" * (reach.recessions < skill.FEWEST_RECESSIONS)
    return f"{verdict}: {'; '.join(evidence)}. That record holds {count(reach.recessions, 'dated recession')}{few}."


def outlook_record(context: PageContext) -> str:
    """The record of the chance within a year, then that of each month ahead."""
    scores, basis = record.month_ends(context), context.day.basis
    within = record.within_a_year(scores, basis) if scores else ""
    return f"{within} {skill_sentences(reach_of(context), basis)}".strip()


def drivers(context: PageContext) -> str:
    """A sentence on the financial and leading series that move the outlook alone; empty for other models."""
    if not (context.family.outlook_roles and context.robust):
        return ""
    read = [context.definition[str(name)] for name in context.day.upcoming.index]
    if leads := [in_text(series.name) for series in read if series.role in context.family.outlook_roles]:
        return f"The chance that an expansion ends moves with {listed(leads)}."
    return "With no financial or leading series to read, it rests on today’s state and the usual length of a phase."


def moved(news: News) -> str:
    """A clause on how the chance of a recession within a year changed. The year is held fixed."""
    movement = narrative.chance_movement(news.outlook_before, news.outlook_after)
    return f"The chance of a recession by {period_label(news.month + OUTLOOK_MONTHS)} {movement}"


def change(definition: Definition, news: News) -> str:
    """The same with its largest cause; empty if the model gives no outlook, or nothing came out."""
    if math.isnan(news.outlook_after) or news.contributions.empty:
        return ""
    row = news.contributions.iloc[int(news.contributions["outlook_impact"].abs().argmax())]
    if not abs(row["outlook_impact"]) >= narrative.NOTICEABLE_CHANCE:
        return f"{moved(news)}."
    rest = narrative.the_rest(news.outlook_after - news.outlook_before, [row["outlook_impact"]])
    size = point_change(row["outlook_impact"], "that chance")
    return f"{moved(news)}. {narrative.cause(definition, row)}: {size}.{rest}"


def paragraphs(context: PageContext) -> tuple[str, ...]:
    """The outlook and its record for a briefing; nothing if the model gives none."""
    if not gives_outlook(context):
        return ()
    day = context.day
    view = " ".join(filter(None, (f"{capitalised(finding(day))}.", months_ahead(day), drivers(context))))
    return view, outlook_record(context)
