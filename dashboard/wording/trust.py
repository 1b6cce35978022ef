"""How far to trust a monitor, from what could be known of it on the as-of day."""

from dataclasses import dataclass

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.model.evaluation import trust as checks
from greenshoots.model.evaluation.month_ends import THIS_MONTH
from greenshoots.model.evaluation.skill import FEWEST_RECESSIONS, LEAST_SKILL

from . import record
from .formats import count, day_name, in_text, number, period_label
from .hindsight import is_revised, qualified

HEADING = "How far to trust it"


@dataclass(frozen=True)
class Trust:
    """A sentence on the headline's record, if the model gives a probability, and the reasons to distrust it."""

    record: str
    warnings: tuple[str, ...]


def trust(context: PageContext) -> Trust:
    """On a page that does not wait for the replay, the record says that it is still running."""
    scored = context.tells_of_recession and not context.family.caution
    sentence, warnings = _record(context) if scored else ("", [])
    return Trust(sentence, (*warnings, *_factor_warning(context)))


def _record(context: PageContext) -> tuple[str, list[str]]:
    chronology, basis = context.chronology, context.day.basis
    unproven = "Treat its probability as unproven."
    if not chronology.name:
        return "", [f"This monitor has no recession dates, and no target to date them from. {unproven}"]
    if context.real_time.is_left_out():
        return "Its record is still being worked out.", []
    scores = record.month_ends(context)
    dates = f"{chronology.name}, as known on {day_name(context.day.as_of)}"
    partial = " Only its last few years are replayed here; the score command has them all." * context.family.slow
    if not scores or not (score := scores[THIS_MONTH])["count"]:
        return "", [f"No month of the model’s record has been dated yet ({dates}). {unproven}{partial}"]
    recessions, skill = score["recessions"], score["skill"]
    seen = count(recessions, "recession") if recessions else "no recession"
    sentence = (
        f"At month ends from {period_label(score['first'])} to {period_label(score['last'])}, "
        f"{qualified('the chance for the current month', basis)}{',' * is_revised(basis)} would have had "
        f"{record.comparison(score)}, over {seen} ({dates})."
    )
    poor = bool(skill < LEAST_SKILL)
    rival = f"a constant did {'almost as well' if skill > 0 else 'better'}"
    if recessions < FEWEST_RECESSIONS:
        so_far = f" So far, {rival}." * poor
        return sentence, [f"The record holds too few dated recessions to judge the model by.{so_far}{partial}"]
    shown = f"The model has shown {'little' if skill > 0 else 'no'} skill on this monitor: {rival}."
    return sentence, [f"{shown} Do not rely on its probability."] * poor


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
