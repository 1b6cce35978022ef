"""How to speak of the model's past views, which are replays: it never held them, least of all on revised figures."""

from greenshoots.dashboard.questions.footing import Footing
from greenshoots.data.monitor.vintages import Basis

_REVISED: dict[Basis, str] = {"pseudo real time": "on revised figures", "mixed": "on revised figures in part"}
# Once on each page or briefing that shows a replay's record. The log of what was truly said needs none.
REPLAYED = (
    "This record is a replay, and tends to flatter: the model’s settings were chosen in 2026, on many economies’ "
    "past cycles."
)


def is_revised(basis: Basis) -> bool:
    """Whether past views rest on any figure that was revised after their day."""
    return basis in _REVISED


def is_rerun(footing: Footing) -> bool:
    """Whether this is a past day seen on revised figures. The latest view rests on what is truly known now."""
    return is_revised(footing.basis) and footing.is_past


def qualified(text: str, basis: Basis) -> str:
    """The text, followed by `, on revised figures` where that is so."""
    return f"{text}, {_REVISED[basis]}" if is_revised(basis) else text


def said(basis: Basis) -> str:
    """What follows `the model`: `would have said`, and `, on revised figures` where that is so."""
    return qualified("would have said", basis)


def view_of(basis: Basis) -> str:
    """A name for the view of a day, to set against a smoothed one: `Real-time`, or `Would have said, on …`."""
    return said(basis).capitalize() if is_revised(basis) else "Real-time"


def figures_as(basis: Basis) -> str:
    """How past figures stand: `as published`, unless they are later vintages on a typical calendar."""
    return {"pseudo real time": "as revised", "mixed": "partly as revised"}.get(basis, "as published")


def figures_name(basis: Basis) -> str:
    """The same in a chart's key: `Published`, or `As revised`."""
    return figures_as(basis).capitalize() if is_revised(basis) else "Published"


def score_name(name: str, basis: Basis) -> str:
    """A row of `TrackRecord.probabilities` for readers."""
    return name.replace("real time", "would have said", 1) if is_revised(basis) and name.startswith("real") else name


def timing(basis: Basis) -> str:
    """How a chart's subtitle says that it shows the views of the day, and not smoothed ones."""
    return f"What the model {said(basis)}" if is_revised(basis) else "Real-time"
