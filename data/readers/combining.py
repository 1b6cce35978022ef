"""Several files as one reading, with ids that keep their series apart."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from . import read_file
from .parsing.grid import listed, stem_of
from .parsing.reading import Reading, ReadOptions
from .revisions import COLUMNS


def read_files(files: Sequence[Path], options: ReadOptions) -> Reading:
    """What the files hold together. Each notice starts with its file's name.

    A name in several files is one series, unless their figures disagree; then each is named after its file.
    """
    readings = [read_file(file, options=options) for file in files]
    shared = _shared_names(readings)
    clashing = _clashing(pd.concat([reading.rows for reading in readings]), shared)
    known = {name for series in options.known for name in series.names}
    notices = [f"{file.name}: {notice}" for file, one in zip(files, readings, strict=True) for notice in one.notices]
    frames = []
    labels: dict[str, str] = {}
    transforms: dict[str, str] = {}
    aliases: dict[str, tuple[str, ...]] = {}
    for stem, reading in zip(_stems(files), readings, strict=True):
        names = [str(name) for name in reading.rows["series"].unique()]
        ids = {}
        for name in names:
            by_file = stem if len(names) == 1 else f"{stem} / {name}"
            # A monitor made from such files knows their series by these names, even when one file comes alone.
            is_renamed = name.casefold() not in known and (name in clashing or by_file.casefold() in known)
            ids[name] = by_file if is_renamed else name
        frames.append(reading.rows.assign(series=reading.rows["series"].map(ids)))
        labels |= {ids[name]: label for name, label in reading.labels.items() if name in ids}
        transforms |= {ids[name]: transform for name, transform in reading.transforms.items() if name in ids}
        for printed, (name, *_) in ({name: (name,) for name in names} | reading.aliases).items():
            aliases[printed] = tuple(dict.fromkeys((*aliases.get(printed, ()), ids[name])))
    if apart := sorted(name for name in clashing if name not in aliases[name]):
        notices.append(f"These have other figures in each file, so each is named after its file: {listed(apart)}.")
    if joined := [name for name in shared if name not in clashing]:
        notices.append(f"These are in several files, and each is taken as one series: {listed(joined)}.")
    rows, name = pd.concat(frames, ignore_index=True), readings[0].name * (len(files) == 1)
    return Reading(rows, labels, transforms, tuple(notices), name=name, aliases=aliases)


def _shared_names(readings: list[Reading]) -> list[str]:
    counts = Counter(str(name) for reading in readings for name in reading.rows["series"].unique())
    return [name for name, count in counts.items() if count > 1]


def _clashing(rows: pd.DataFrame, shared: list[str]) -> set[str]:
    """The shared names with two figures for one period on one day, or with both months and quarters."""
    rows = rows[rows["series"].isin(shared)].drop_duplicates()
    frequencies = rows["period"].str.contains("Q").groupby(rows["series"].to_numpy()).nunique()
    return {*rows.loc[rows.duplicated(COLUMNS[:3]), "series"], *frequencies.index[frequencies > 1]}


def _stems(files: Sequence[Path]) -> list[str]:
    """The shortest kind of name that tells the files apart."""
    for names in (
        [stem_of(file.name) for file in files],
        [f"{file.resolve().parent.name} / {stem_of(file.name)}" for file in files],
    ):
        if len(set(names)) == len(names):
            return names
    return [str(file) for file in files]
