"""Putting a new edition in the place of the old, so that no reader sees a mixture."""

import ctypes
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from greenshoots.data.support.file_retries import when_free

_CURRENT_FOLDER, _EXCHANGE = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS


def _exchange(one: Path, other: Path) -> bool:
    """In one step, where the system and the disk can."""
    if sys.platform == "win32":
        return False
    system, paths = ctypes.CDLL(None), (os.fsencode(one), os.fsencode(other))
    if hasattr(system, "renameat2"):
        return not system.renameat2(_CURRENT_FOLDER, paths[0], _CURRENT_FOLDER, paths[1], _EXCHANGE)
    return hasattr(system, "renamex_np") and not system.renamex_np(*paths, _EXCHANGE)


def _old(site: Path) -> Path:
    return site.with_name(f".{site.name}.old")


def new_draft(site: Path) -> Path:
    """An empty folder beside the site. Whatever a killed run left is put right first."""
    draft = site.with_name(f".{site.name}.draft")
    if _old(site).exists() and not site.exists():
        _old(site).rename(site)
    for left in (draft, _old(site)):
        shutil.rmtree(left, ignore_errors=True)
    draft.mkdir()
    if site.exists():  # a web server's root often has a group and a mode of its own
        if sys.platform != "win32":
            with suppress(OSError):
                os.chown(draft, -1, site.stat().st_gid)
        shutil.copymode(site, draft)
    return draft


def carry_over(source: Path, target: Path) -> None:
    """A file or a folder of the old edition, by hard links where the disk has them."""

    def link(file: str | Path, copy: str | Path) -> None:
        try:
            os.link(file, copy)
        except OSError:
            shutil.copy2(file, copy)

    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_symlink():
        target.symlink_to(source.readlink())
    elif source.is_dir():
        shutil.copytree(source, target, symlinks=True, copy_function=link)
    else:
        link(source, target)


def swap(draft: Path, site: Path) -> None:
    """Where no exchange is to be had, two renames leave the site absent for a moment."""
    if not site.exists():
        draft.rename(site)
    elif _exchange(draft, site):
        shutil.rmtree(draft, ignore_errors=True)
    else:
        when_free(lambda: site.rename(_old(site)))
        when_free(lambda: draft.rename(site))
        shutil.rmtree(_old(site), ignore_errors=True)
