"""Where monitors and the cache live."""

import os
import tomllib
from pathlib import Path

import platformdirs

from .errors import MonitorError, suggest
from .messages import aside
from .text import read_text

BUNDLED = Path(__file__).parents[1] / "bundled"
DEFINITION_FILE = "monitor.toml"
DRAFT_FILE = ".draft.json"


def saved_folder() -> Path:
    """Where the user's monitors are kept: under GREENSHOOTS_HOME, or the platform's data directory."""
    home = os.environ.get("GREENSHOOTS_HOME")
    return (Path(home).expanduser() if home else platformdirs.user_data_path("greenshoots")) / "monitors"


def cache_folder() -> Path:
    """Where results are cached: under GREENSHOOTS_HOME, or the platform's cache directory."""
    home = os.environ.get("GREENSHOOTS_HOME")
    return Path(home).expanduser() / "cache" if home else platformdirs.user_cache_path("greenshoots")


def is_draft(folder: Path) -> bool:
    """Whether the monitor is a draft of another. See store/drafts.py."""
    return (folder / DRAFT_FILE).exists()


def known_monitors(*, drafts: bool = False) -> dict[str, Path]:
    """Bundled and saved monitors by name, `us` first. A saved copy hides the bundled one."""
    found = {
        definition.parent.name: definition.parent
        for root in (BUNDLED, saved_folder())
        for definition in sorted(root.glob(f"*/{DEFINITION_FILE}"))
        if drafts or not is_draft(definition.parent)
    }
    return dict(sorted(found.items(), key=lambda item: item[0] != "us"))


def title_of(folder: Path) -> str:
    """A monitor's name on pages; that of its folder if it has none that can be read."""
    try:
        return str(tomllib.loads(read_text(folder / DEFINITION_FILE)).get("name", folder.name))
    except (ValueError, RecursionError):
        return folder.name


def titled(title: str) -> list[Path]:
    """The bundled and saved monitors that have this name on pages, in any case."""
    return [one for one in known_monitors(drafts=True).values() if title_of(one).casefold() == title.casefold()]


def locate(monitor: str | os.PathLike[str]) -> Path:
    """The folder of a monitor given by its path, its folder's name or its name on pages."""
    path, name = Path(monitor).expanduser(), os.fspath(monitor)
    if os.path.isfile(path / DEFINITION_FILE):  # noqa: PTH113 - unlike Path.is_file, it never raises
        return path
    known = known_monitors(drafts=True)
    if name in known:
        return known[name]
    if os.path.isdir(path):  # noqa: PTH112
        if os.path.isfile(path / f"{DEFINITION_FILE}.txt"):  # noqa: PTH113
            raise MonitorError(path, f" has {DEFINITION_FILE}.txt, as Notepad names it. Rename it {DEFINITION_FILE}.")
        raise MonitorError(aside("The folder "), path, f" has no {DEFINITION_FILE}. Give the folder that holds it.")
    if os.path.exists(path):  # noqa: PTH110
        raise MonitorError(path, f" is a file. Give the folder that holds {DEFINITION_FILE}.")
    if len(found := titled(name)) == 1:
        return found[0]
    raise MonitorError(f"There is no monitor or folder '{name}'. {suggest(name, known)}")
