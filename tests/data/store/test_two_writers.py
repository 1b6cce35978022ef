"""A seeded state machine: two people import, refresh, undo and redo, in turn or at once, and are killed at random.

After each round the monitor must be in a state that a plain model of its history allows: one in which every
confirmed change has happened, every refused one has not, and a killed one has wholly or not at all.
"""

import random
from collections import Counter
from datetime import date
from itertools import permutations
from typing import NamedTuple

import pandas as pd

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.store.undoing import next_change

from ...support.monitors import Economy
from ...support.publishers import publishers as publishers
from ...support.writers import DONE, KILLED, REFUSED, needs_fork, writers
from .test_imports import LEVELS, OUTPUT, table

SEEDS, ROUNDS = (0, 1, 2), 40
START = LEVELS["2008-01":]
LATER = [str(month) for month in pd.period_range("2010-01", periods=2 * ROUNDS, freq="M")]
STEPS = {"import": 24, "refresh": 24, "undo": 16, "redo": 24}  # a few more than each takes


def figure(number):
    return 133 + number % 5 / 4


class History(NamedTuple):
    """The changes in force, each an action and a number; and the histories that were undone, the latest last."""

    changes: tuple = ()
    undone: tuple = ()

    def redoable(self):
        return [one for one in self.undone if one[:-1] == self.changes]

    def after(self, action, about):
        """The history after an action, or None if it must be refused.

        An undo or redo is `about` the one on screen: any of several, if a kill has left histories that look alike.
        """
        if action in ("import", "refresh"):
            return self if (action, about) in self.changes else self._replace(changes=(*self.changes, (action, about)))
        if action == "undo":
            fits = self.changes and (about is None or self.changes in about)
            return History(self.changes[:-1], (*self.undone, self.changes)) if fits else None
        chosen = [one for one in self.redoable() if about is None or one in about]
        return History(chosen[-1], tuple(one for one in self.undone if one != chosen[-1])) if chosen else None

    def visible(self):
        figures = {(name, period): value for name in ("ip", "mood") for period, value in START.items()}
        for action, number in self.changes:
            name, numbers = ("ip", [number]) if action == "import" else ("mood", range(number + 1))
            figures |= {(name, LATER[one]): figure(one) for one in numbers}
        offers = [changes[-1] if changes else None for changes in (self.changes, *(self.redoable() or [()])[-1:])]
        return figures, [one and ("Refresh" if one[0] == "refresh" else f"file {one[1]}") for one in offers]


def visible(folder):
    frame = read_dataset(folder).vintages.published(date.today()).frame()
    figures = {(name, str(period)): value for name in frame for period, value in frame[name].dropna().items()}
    offers = [next_change(folder, "figures", direction) for direction in ("undo", "redo")]
    return figures, [one and one.description.partition(" of ")[0] for one in offers]


def allowed(history, events):
    """Every history that these actions, with these endings, can have left when taken in this order."""
    if not events:
        return {history}
    (action, about, ending), *rest = events
    after = history.after(action, about)
    options = {DONE: [after], KILLED: [after, history], REFUSED: [None if after else history]}[ending]
    return {end for one in options if one is not None for end in allowed(one, rest)}


def play(seed, folder, run, publishers):
    """Returns how often each action had each fate."""
    rng, fates, histories = random.Random(seed), Counter(), {History()}
    screens, imports = [{}, {}], iter(range(len(LATER)))
    for number in range(ROUNDS):
        publishers.nbb = START.to_dict() | {LATER[one]: figure(one) for one in range(number + 1)}
        jobs, actions = [], []
        for screen in rng.sample(screens, rng.choice((1, 1, 2))):
            action = rng.choice(("import", "import", "refresh", "undo", "undo", "undo", "redo", "redo"))
            job, about = {"folder": folder, "action": action}, number
            if action == "import":
                about = next(imports)
                job |= {"rows": table({LATER[about]: figure(about)}).to_dict("list"), "description": f"file {about}"}
            elif action != "refresh":  # by a button that may be out of date, or else by the bare command
                job["change"], about = screen.get(action, (None, None))
            jobs.append(job | {"kill_at": rng.randint(1, STEPS[action]) * (rng.random() < 0.4)})
            actions.append((action, about))
        before = next(iter(histories)).changes
        events = [(*action, ending) for action, ending in zip(actions, run(jobs), strict=True)]
        seen = visible(folder)
        possible = {end for one in histories for order in permutations(events) for end in allowed(one, order)}
        histories = {one for one in possible if one.visible() == seen}
        assert histories, f"seed {seed}, round {number}: {events} left {seen[1]}"
        now = next(iter(histories))
        for action, about, ending in events:
            fates[action, ending] += 1
            fates["overtaken"] += (action, ending) == ("undo", REFUSED) and bool(about and before)
            fates["killed late" if now.changes != before else "killed early"] += ending == KILLED and len(events) == 1
        for screen in screens:
            if rng.random() < 0.6:  # she looks at the page
                screen.clear()
                undoable = {one.changes for one in histories}
                redoable = {changes for one in histories for changes in one.redoable()[-1:]}
                for direction, about in (("undo", undoable), ("redo", redoable)):
                    if change := next_change(folder, "figures", direction):
                        screen[direction] = change.token, about
    return fates


@needs_fork
def test_no_confirmed_change_is_lost(tmp_path, publishers):
    series = [OUTPUT | {"source": None}, {"id": "mood", "delay_days": 0, "source": "nbb:DF_X/M.A"}]
    series = [{key: value for key, value in one.items() if value is not None} for one in series]
    economy, fates = (
        Economy({"name": "Test"}, series, pd.concat([table(START), table(START, series="mood")])),
        Counter(),
    )
    with writers(tmp_path) as run:
        for seed in SEEDS:
            fates += play(seed, economy.write(tmp_path / str(seed)), run, publishers)
    print(fates)
    wanted = [(action, ending) for action in STEPS for ending in (DONE, KILLED)]
    assert [fate for fate in (*wanted, "overtaken", "killed early", "killed late") if not fates[fate]] == []
