"""The command that writes a briefing again."""

import re
import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path

from greenshoots.dashboard.charts.news import since
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.data.support.folders import known_monitors
from greenshoots.model.families import MAIN_MODEL

from .plan import Plan

NO_CHARTS = "none"


def command_line(words: Iterable[str]) -> str:
    """The words quoted for a shell: in double quotes where they are safe, since Windows knows no others."""

    def quoted(word: str) -> str:
        if re.fullmatch(r"[\w@+=:./-]+", word):
            return word
        return shlex.quote(word) if re.search(r'["$`!]|\\\\|\\$', word) else f'"{word}"'

    return " ".join(map(quoted, words))


def escaped(text: str) -> str:
    r"""Text on one line, as `--text` takes it: `\n` ends a paragraph."""
    return r"\n".join(text.splitlines())


def unescaped(text: str) -> str:
    """The text that `escaped` wrote."""
    return text.replace(r"\n", "\n")


def folder_argument(folder: Path) -> str:
    """The monitor's name if it is bundled or saved; otherwise its folder, as seen from the one above it.

    A briefing is passed on, so it must not say where things are kept. `./` tells the folder from a monitor of its name.
    """
    folder = folder.resolve()
    if (known := known_monitors(drafts=True).get(folder.name)) and known.resolve() == folder:
        return folder.name
    return f"./{folder.name}"


def model_arguments(context: PageContext) -> list[str]:
    """The options that choose the view's model, method and refit policy, where they are not the monitor's own."""
    words = ["--model", context.model] * (context.model != MAIN_MODEL)
    words += ["--refit", context.view.get("refit")] * bool(context.view.get("refit"))
    if context.robust != context.definition.model.robust:
        words.append("--robust" if context.robust else "--plain")
    return words


def reproducing(context: PageContext, plan: Plan, texts: Mapping[str, str]) -> str:
    """The command names the day, charts and printed edits, so that no later standing briefing changes its result."""
    words = ["greenshoots", "export", folder_argument(context.folder), "--as-of", str(context.day.as_of)]
    words += model_arguments(context)
    if context.view.get("since"):
        words += ["--since", str(since(context))]
    for (name, period), (value, as_published, _) in context.scenario.figures:
        words += ["--published" if as_published else "--set", f"{name}@{period}={value!r}"]
    words += ["--path", context.scenario.path] * bool(context.scenario.path)
    words.append("--no-standing")
    if plan.span != Plan().span:
        words += ["--span", plan.span]
    words += ["--annex"] * plan.annex
    if plan.chart_choices != Plan().with_annex(plan.annex).chart_choices:
        words += [word for choice in plan.chart_choices or [NO_CHARTS] for word in ("--chart", choice)]
    words += [word for part, text in texts.items() for word in ("--text", f"{part}={escaped(text)}")]
    return command_line(words)
