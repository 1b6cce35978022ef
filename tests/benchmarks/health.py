"""What the health check raises on real monitors, and how many faults planted in their series it names."""

from collections import Counter
from datetime import date

import numpy as np

from greenshoots.data.health import check, edited_series
from greenshoots.data.monitor.dataset import read_dataset

from ..support.faults import FAULTS, as_index, examine, with_holiday
from ..support.reference import reference_folder


def levels(dataset):
    """The monitor's hard series that are published as levels, under names that give nothing away."""
    table = dataset.vintages.published(date.max).frame()
    chosen = [one for one in dataset.definition.series if one.role == "hard" and one.transform == "growth"]
    columns = {f"x{k}": table[one.id].dropna() for k, one in enumerate(chosen)}
    for one, column in zip(chosen, columns.values(), strict=True):
        column.index = column.index.asfreq("Q" if one.step > 1 else "M")
    return columns


def monitors():
    for group in ("monitors", "bench"):
        for path in sorted(reference_folder().glob(f"{group}/*/monitor.toml")):
            yield path.parent.name, read_dataset(path.parent)


def findings():
    """What the health check raises on the reference monitors and the bench, on their last day"""
    for name, dataset in monitors():
        yield from (f"{name}: {finding.fact}" for finding in check(dataset))


def planted_faults():
    """How many faults the health check names, each planted in one real series among the others"""
    rng, tried, named = np.random.default_rng(0), Counter(), Counter()
    for _, dataset in monitors():
        if len(sound := levels(dataset)) < 3:
            continue
        before = {(one.series, one.key) for one in examine(sound)[1]}
        for fault, (kinds, spoil) in FAULTS.items():
            for name in rng.choice(list(sound), 2, replace=False):
                found = examine(sound | {name: spoil(sound[name], rng)})[1]
                tried[fault] += 1
                named[fault] += any(
                    one.series == name and one.kind in kinds.split() and (name, one.key) not in before for one in found
                )
    yield from (f"{fault:<30}{named[fault]:>4} of {tried[fault]}" for fault in FAULTS)


def suggested(finding):
    return finding.mends[0].edits if finding.mends else ()


def disguises():
    """What the last twelve years of each real monthly level are taken for, in several forms and with no name"""
    forms = {
        "an ordinary index": lambda x: (100 * x / x[x.index.year == x.index[-72].year].mean()).round(1),
        "year before = 100": lambda x: as_index(x, 12),
        "month before = 100": lambda x: as_index(x, 1),
        "down 14% at the lunar new year": with_holiday,
    }
    sound = [one[-144:] for _, dataset in monitors() for one in levels(dataset).values() if one.index.freqstr == "M"]
    for name, form in forms.items():
        taken = Counter()
        for level in (one for one in sound if len(one) == 144):
            definition, found = examine({"x": form(level)})
            own = edited_series(definition["x"], [e for one in found if not one.mended for e in suggested(one)])
            named = filter(None, [own.given_as, *own.moving_holidays])
            taken[" and ".join(sorted(named)) or "a level"] += 1
        yield f"{name}: {dict(taken)}"


BENCHMARKS = {"findings": findings, "planted-faults": planted_faults, "disguises": disguises}
