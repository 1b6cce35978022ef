"""Small monitors that go by real economies' names, and boards of them."""

from greenshoots.model.world.entry import Entry, Recipe
from greenshoots.model.world.gathering import Gathering, Question

from .monitors import small_economy

DAY, SINCE = "2008-07-04", "2008-05-20"


def write_world(root):
    """Germany, Spain and the euro area, which publish until mid-2009."""
    names = {"germany": "Germany", "spain": "Spain, made up", "euro": "Euro area"}
    return [
        small_economy(seed).until("2009-06-30").headed(name=name, simulated=None).write(root / key)
        for seed, (key, name) in enumerate(names.items(), start=3)
    ]


def gathering(folders, **question):
    return Gathering([Entry(folder.name, folder, Recipe()) for folder in folders], Question(**question))


def board_of(folders, **question):
    work = gathering(folders, **question)
    work.run(lambda *_: None)
    return work.board()
