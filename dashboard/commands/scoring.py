"""The track record on the command line."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from greenshoots.dashboard.questions.serialising import records
from greenshoots.data.support.errors import MonitorError

from .options import DEFAULT_MODEL, AsOf, From, Jobs, Json, Model, MonitorName, Plain, RefitPolicy, To, open_monitor
from .printing import note, note_caveats, print_json, print_table, progress_bar

if TYPE_CHECKING:
    import pandas as pd

    from greenshoots.dashboard.questions.score import Score
    from greenshoots.model import TrackRecord

Compare = Annotated[
    list[str] | None,
    Option(
        metavar="FILE[:SERIES]",
        help="Score an outside probability, 0 to 1 or in percent, alongside. Repeat for several.",
    ),
]
Thresholds = Annotated[
    list[str] | None,
    Option(
        "--threshold",
        metavar="VALUE",
        help="Score --compare as a signal, on from this value or 'below VALUE'. Give one, or one for each.",
    ),
]
_TABLES = {
    "probabilities": "Probabilities (QPS: 0 is perfect)",
    "calibration": "Calibration",
    "horizons": "QPS by months ahead of the release day",
    "calls": "Calls",
    "dating": "Turning points by the Chauvet-Piger rule",
    "gdp": "GDP errors, against first and final releases (--json has every cut)",
    "nested_tests": "Clark-McCracken: does the factor add to an AR(2)?",
}


def score(
    monitor: MonitorName,
    start: From = None,
    to: To = None,
    compare: Compare = None,
    jobs: Jobs = None,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
    thresholds: Thresholds = None,
) -> None:
    """The real-time track record, for recessions and for GDP."""
    from greenshoots.dashboard.questions.score import score as ask

    opened, (outside, signals) = open_monitor(monitor, model, refit, plain), _rivals(compare or [], thresholds or [])
    with progress_bar("Release days") as progress:
        answer = ask(opened, start, to, as_of, outside=outside, signals=signals, jobs=jobs, progress=progress)
    note_caveats(answer.footing)
    note(f"{'Note' if answer.record.dated_through else 'Warning'}: {answer.record.coverage}")
    if json:
        print_json(answer.fields())
    else:
        _print(answer)


def _print(answer: "Score") -> None:
    from greenshoots.dashboard.wording.hindsight import REPLAYED, qualified, said, score_name
    from greenshoots.dashboard.wording.outlook import skill_sentences

    record, tables = answer.record, answer.tables
    print(
        f"{answer.footing.definition.name}, {record.start} to {record.end}: what the model {said(record.basis)}, "
        f"against {record.chronology or 'no chronology'}\n{REPLAYED}"
    )
    _print_summary(record)
    tables["probabilities"] = record.probabilities.rename(lambda name: score_name(name, record.basis))
    brief = ["horizon", "release", "model", "count", "rmse", "bias", "theil", "coverage68", "coverage90", "dm_p_value"]
    tables["gdp"] = record.gdp.loc[record.gdp["sample"] == "all", brief]
    for name, title in _TABLES.items():
        heading = qualified(title, record.basis) if name in ("calls", "dating") else title
        print(f"\n{heading}{'' if len(tables[name]) else ': none'}", end="" if len(tables[name]) else "\n")
        print_table(records(tables[name]))
        if name == "horizons" and record.horizons["count"].any():
            print(skill_sentences(record.reach, record.basis))


def _print_summary(record: "TrackRecord") -> None:
    """The two tables that the Models page opens with, in its words."""
    from greenshoots.dashboard.wording import record as words

    if rows := words.score_rows(record):
        print("\nThe chances that status gives, against a constant", end="")
        print_table([dict(zip(words.SCORE_COLUMNS, row, strict=True)) for row in rows], words.SCORE_COLUMNS[2:])
        print(words.SCORES)
    if rows := words.delay_rows(record):
        print("\nHow late each turn was signalled, in months", end="")
        print_table([dict(zip(words.DELAY_COLUMNS, row, strict=True)) for row in rows])
        print(words.mean_delays(record))
    columns, rows = words.signal_table(record)
    if rows:
        print("\nBeside the familiar rules", end="")
        print_table([dict(zip(columns, row, strict=True)) for row in rows], columns[1:-1])
        print(words.SIGNALS)


def _rivals(
    arguments: list[str], thresholds: list[str]
) -> "tuple[dict[str, pd.Series[float]], dict[str, pd.Series[bool]]]":
    """The outside probabilities, and the outside signals."""
    from greenshoots.data.readers.outside import Threshold, as_probability

    if len(thresholds) not in (0, min(len(arguments), 1), len(arguments)):
        raise MonitorError("Give --compare with one --threshold for all, or with one for each.")
    outside, signals = {}, {}
    for position, series in enumerate(map(_outside_series, arguments)):
        if thresholds:
            signals[str(series.name)], how = Threshold.parse(thresholds[position % len(thresholds)]).signal(series)
        else:
            outside[str(series.name)], how = as_probability(series)
        note(f"Note: {how}")
    return outside, signals


def _outside_series(argument: str) -> "pd.Series[float]":
    from greenshoots.data.readers.outside import outside_series

    path, _, name = (argument, "", "") if Path(argument).exists() else argument.rpartition(":")
    found = outside_series(Path(path or argument))
    if name not in found and (name or len(found) > 1):
        raise MonitorError(f"Say which series of {path} to score, as {path}:NAME. It holds {', '.join(found)}.")
    return found[name or next(iter(found))]
