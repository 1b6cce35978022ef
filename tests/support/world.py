"""Small monitors that go by real economies' names, and boards of them."""

import math

from greenshoots.dashboard.context.partial_board import Question, board_within
from greenshoots.dashboard.context.workspace import Workspace

from .monitors import small_economy

DAY, SINCE = "2008-07-04", "2008-05-20"


def write_world(root):
    """Germany, Spain and the euro area, which publish until mid-2009."""
    names = {"germany": "Germany", "spain": "Spain, made up", "euro": "Euro area"}
    return [
        small_economy(seed).until("2009-06-30").headed(name=name, simulated=None).write(root / key)
        for seed, (key, name) in enumerate(names.items(), start=3)
    ]


def board_of(folders, workspace=None, seconds=math.inf, **question):
    keyed = tuple((folder.name, folder) for folder in folders)
    return board_within(seconds, workspace or Workspace(), keyed, Question(**question)).board
