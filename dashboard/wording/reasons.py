"""Why the probability is where it is, what moved it, and where the familiar rules disagree: block by block."""

import math
import re
from collections.abc import Callable

import pandas as pd

from greenshoots.data.monitor.blocks import OTHER, USUAL, block_of
from greenshoots.data.monitor.definition import Definition
from greenshoots.model import Explanation, News
from greenshoots.model.runtime.measure import Measure

from .formats import capitalised, in_text, listed, number, percent, period_label
from .narrative import NOTICEABLE_CHANCE, target_figure, target_span

RULE_NAMES = {"sahm": "Sahm rule", "two-quarters": "Two negative quarters", "yield-curve": "Yield curve"}
RULE_COLUMNS = ("Rule", "Signal", "Reading", "Triggers", "For")
_KINDS = {"revision": "data revisions", "re-estimation": "re-estimation"}
_MOST_NAMED, _MOST_PARTS = 2, 4
_LEAST_SHARE = 0.25  # of the largest part, for another to be named


def block_name(block: str) -> str:
    """Inside a sentence. A user's own block keeps its spelling."""
    return "other series" if block == OTHER else block


def block_title(block: str) -> str:
    """In a key or a table."""
    return capitalised(block_name(block)) if block in USUAL else block


def _largest(sizes: "pd.Series[float]", least: float = 0.0) -> list[str]:
    """The few that matter among the positive ones, largest first."""
    named = sizes[(sizes > least) & (sizes >= _LEAST_SHARE * sizes.max())]
    return list(named.nlargest(_MOST_NAMED).index)


def _names(blocks: list[str]) -> str:
    return listed(list(map(block_name, blocks)))


def forces(why: Explanation) -> str:
    """`held down by spending, pushed up by labour`: the stronger side first."""
    impacts, sides = why.blocks["impact"], []
    for sign, verb in sorted(((1, "pushed up"), (-1, "held down")), key=lambda way: -way[0] * impacts.sum()):
        if named := _largest(sign * impacts, max(NOTICEABLE_CHANCE, _LEAST_SHARE * impacts.abs().max())):
            sides.append(f"{verb} by {_names(named)}")
    return ", ".join(sides) or "no block moves it much"


def level_finding(measure: Measure, why: Explanation) -> str:
    """`The chance is 9%, against a neutral 14%: held down by spending, pushed up by labour`."""
    return f"The {measure.noun} is {percent(why.probability)}, against a neutral {percent(why.baseline)}: {forces(why)}"


def alone(measure: Measure, why: Explanation) -> str:
    """A sentence on what each block would conclude by itself; empty if the model reads only one."""
    chances = why.blocks["alone"].dropna().sort_values(ascending=False)
    if len(chances) < 2:
        return ""
    said = {name: f"{block_name(str(name))} ({percent(chance)})" for name, chance in chances.items()}
    weak, sound = ([said[name] for name in chances.index[side]] for side in (chances > 0.5, chances <= 0.5))
    verdict = "recession" if measure.noun == "chance" else "over one half"
    if weak and sound:
        return f"Taken alone, {listed(weak)} would say {verdict}; {listed(sound)} would not."
    return f"Taken alone, {'every' if weak else 'no'} block would say {verdict}: {listed(weak or sound)}."


def _causes(news: News) -> "pd.Series[str]":
    table = news.contributions
    return table["block"].where(table["kind"] == "release", table["kind"].map(_KINDS))


def news_by_block(news: News, effect: str) -> "pd.Series[float]":
    """What each block's releases did, then all revisions and the re-estimation. `cause_title` names each."""
    sizes = news.contributions[effect].groupby(_causes(news)).sum()
    others = [name for name in _KINDS.values() if name in sizes]
    return sizes[[*sizes.drop(others).abs().sort_values(ascending=False, kind="stable").index, *others]]


def cause_title(cause: str) -> str:
    """For an entry of `news_by_block`."""
    return capitalised(cause) if cause in _KINDS.values() else block_title(cause)


def main_causes(news: News, effect: str, finding: str) -> tuple[str, pd.Series]:
    """The finding, with the blocks behind it if it is a rise or a fall; and the main block's main release."""
    sizes, table = news_by_block(news, effect), news.contributions
    named = _largest(sizes if sizes.sum() > 0 else -sizes) if re.search(r"\b(rose|fell) from ", finding) else []
    main = named[0] if named else str(sizes.abs().idxmax())
    own = (table[effect] * math.copysign(1, sizes[main])).where(_causes(news) == main)
    return finding + f", mostly on {_names(named)}" * bool(named), table.iloc[int(own.argmax())]


def parts(sizes: "pd.Series[float]", unit: str, write: Callable[[float], str]) -> str:
    """A sentence with the largest entries of `news_by_block`, and the rest as one."""
    largest = sizes[sizes.abs().nlargest(_MOST_PARTS).index]
    said = [f"{block_name(str(name))} {write(size)}" for name, size in largest.items() if write(size).strip("0.")]
    rest = write(sizes.sum() - largest.sum())
    return f"In {unit}: {', '.join(said + [f'all else {rest}'] * bool(rest.strip('0.')))}." * bool(said)


def _reading(definition: Definition, name: str, rule: pd.Series) -> str:
    if name == "two-quarters":
        return f"the better of the last two was {target_figure(definition, rule['value'])}{target_span(definition)}"
    what = "the rise in unemployment" if name == "sahm" else in_text(definition[rule["series"]].name)
    return f"{what} is {number(rule['value'])} percentage points"


def rule_rows(definition: Definition, rules: pd.DataFrame) -> list[tuple[str, ...]]:
    """Under `RULE_COLUMNS`."""
    return [
        (
            RULE_NAMES[str(name)],
            "On" if rule["signal"] else "Off",
            capitalised(_reading(definition, str(name), rule)),
            f"at {number(rule['threshold'])}" if name == "sahm" else "below zero",
            period_label(rule["period"], short=True),
        )
        for name, rule in rules.iterrows()
    ]


def rule_readings(definition: Definition, why: Explanation, rules: pd.DataFrame) -> str:
    """The same as sentences. A rule that disagrees reads one series, so it is set beside that series' whole block."""
    said = []
    for (name, rule), (title, state, _, threshold, period) in zip(
        rules.iterrows(), rule_rows(definition, rules), strict=True
    ):
        said.append(
            f"{title}, {state.lower()}: {_reading(definition, str(name), rule)} ({period}; triggers {threshold})."
        )
        block = block_of(definition, rule["series"])
        if name == "yield-curve" and rule["signal"]:
            said.append("It warns of the year or two ahead, not of this month.")
        elif name in disagreeing(why, rules) and not pd.isna(alone := why.blocks["alone"][block]):
            said.append(f"It reads one series; all the {block_name(block)} data alone give {percent(alone)}.")
    return " ".join(said)


def disagreeing(why: Explanation, rules: pd.DataFrame) -> list[str]:
    """The rules on the other side from the model. The yield curve looks ahead, so its silence denies nothing."""
    differs = rules["signal"] != (why.probability > 0.5)
    return [name for name in rules.index[differs] if name != "yield-curve" or rules["signal"][name]]


def rules_verdict(definition: Definition, why: Explanation, rules: pd.DataFrame) -> str:
    """A sentence on the rules that disagree with the model, and the blocks that make the difference."""
    against, is_weak = disagreeing(why, rules), why.probability > 0.5
    if not against:
        return f"No familiar rule {'disagrees' if is_weak else 'signals recession'}." * (not rules.empty)
    names = {"sahm": "the Sahm rule", "two-quarters": "the two-quarters rule", "yield-curve": "the yield curve"}
    is_plural = len(against) > 1
    if "two-quarters" in against and not is_weak:
        target = in_text(definition[rules["series"]["two-quarters"]].name)
        names["two-quarters"], is_plural = f"two negative quarters of {'GDP' if 'GDP' in target else target}", True
    subject = capitalised(listed([names[name] for name in against]))
    blocks = _names(_largest((1 if is_weak else -1) * why.blocks["impact"]))
    if is_weak:
        verdict = f"{'do' if is_plural else 'does'} not signal recession; the model does"
    else:
        verdict = f"{'signal' if is_plural else 'signals'} recession; the model does not"
    return f"{subject} {verdict}{f', because of {blocks}' * bool(blocks)}."
