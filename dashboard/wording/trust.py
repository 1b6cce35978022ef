"""How far to trust a monitor, from what could be known of it on the as-of day."""

from dataclasses import dataclass

from greenshoots.dashboard.context.background import Pending
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.model.evaluation import trust as checks
from greenshoots.model.evaluation.skill import FEWEST_RECESSIONS, LEAST_SKILL

from .formats import count, day_name, in_text, number, percent, period_label
from .hindsight import is_revised, said

HEADING = "How far to trust it"


@dataclass(frozen=True)
class Trust:
    """A sentence on the model's record, if it gives a probability, and the reasons to distrust it."""

    record: str
    warnings: tuple[str, ...]


def trust(context: PageContext) -> Trust:
    """It never waits for the replay: while that runs, the record says so."""
    scored = context.family.gives_probability and not context.family.caution
    record, warnings = _record(context) if scored else ("", [])
    return Trust(record, (*warnings, *_factor_warning(context)))


def _record(context: PageContext) -> tuple[str, list[str]]:
    chronology, basis = context.chronology, context.day.basis
    unproven = "Treat its probability as unproven."
    if not chronology.name:
        return "", [f"This monitor has no recession dates, and no target to date them from. {unproven}"]
    try:
        context.real_time.replay_within(0)
    except Pending:
        return "Its record is still being worked out.", []
    record = checks.record_against_constant(context.real_time.table, chronology)
    dates = f"{chronology.name}, as known on {day_name(context.day.as_of)}"
    partial = " Only its last few years are replayed here; the score command has them all." * context.family.slow
    if record is None:
        return "", [f"No month of the model’s record has been dated yet ({dates}). {unproven}{partial}"]
    views = f"what the model {said(basis)}{',' * is_revised(basis)}"
    sentence = (
        f"From {period_label(record.first)} to {period_label(record.last)}, {views} {_comparison(record)}, "
        f"over {count(record.recessions, 'recession') if record.recessions else 'no recession'} ({dates})."
    )
    poor = record.skill < LEAST_SKILL
    rival = f"a constant did {'almost as well' if record.skill > 0 else 'better'}"
    if record.recessions < FEWEST_RECESSIONS:
        so_far = f" So far, {rival}." * poor
        return sentence, [f"The record holds too few dated recessions to judge the model by.{so_far}{partial}"]
    skill = f"The model has shown {'little' if record.skill > 0 else 'no'} skill on this monitor: {rival}."
    return sentence, [f"{skill} Do not rely on its probability."] * poor


def _comparison(record: checks.RecordAgainstConstant) -> str:
    if not record.qps_constant:
        return f"had a mean squared error (QPS) of {number(record.qps, 3)}"
    gap = f"{abs(record.skill):.0%} {'less' if record.skill > 0 else 'more'} error than"
    return (
        f"had {gap if abs(record.skill) >= 0.005 else 'the same error as'} always saying {percent(record.constant)} "
        f"(QPS {number(record.qps, 3)} against {number(record.qps_constant, 3)})"
    )


def _factor_warning(context: PageContext) -> list[str]:
    if context.definition.target is None:
        return []
    target = context.definition[context.definition.target]
    correlation = checks.factor_correlation(context.day, target)
    if not correlation < checks.LEAST_CORRELATION:
        return []
    return [
        f"The common factor has little to do with {in_text(target.name)}: their rank correlation by quarter is "
        f"{number(correlation)}. The model may be following something other than the business cycle, so check its "
        "indicators."
    ]
