"""Every title and headline against the numbers under it, on all of the bench."""

from collections import Counter

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.model import Monitor

from ..support.captions.days import day_claims, spread_of_days
from ..support.captions.world import world_claims
from ..support.economies import bench
from ..support.world import board_of

DAYS = 8  # for each monitor; the charts that need many fits are drawn on the first
WORLD_DAYS = ("2005-06-30", "2008-10-16", "2009-07-29", "2012-03-05", "2020-05-13", "2023-01-31")


def claims(folders):
    for seed, folder in enumerate(folders):
        workspace, rng = Workspace([folder]), np.random.default_rng(seed)
        for k, day in enumerate(spread_of_days(Monitor.open(folder), DAYS, rng)):
            for claim in day_claims(workspace, folder.name, day, rng, slow=not k):
                yield f"{folder.name} {day}", claim
    for day in map(pd.Timestamp, WORLD_DAYS):
        yield from ((f"World {day.date()}", claim) for claim in world_claims(board_of(folders, as_of=day.date())))


def captions():
    """Titles and headlines that disagree with their numbers, over the bench and a spread of days"""
    tally = Counter()
    for place, claim in claims([one.folder for one in bench()]):
        tally[holds := claim.holds()] += 1
        if not holds:
            yield f"{place}, {claim.where}: {claim.text}"
    yield f"{tally[False]} of {tally.total():,} disagree"


BENCHMARKS = {"captions": captions}
