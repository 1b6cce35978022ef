"""A seeded sample of the `captions` benchmark: titles and headlines against the numbers under them."""

from datetime import date

import numpy as np
import pytest

from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.model import Monitor

from ...support.captions.claims import misprints
from ...support.captions.days import day_claims, spread_of_days
from ...support.captions.world import world_claims
from ...support.economies import case
from ...support.world import board_of

SAMPLE = ("australia", "chile", "japan-releases")


@pytest.fixture(scope="module")
def claims(reference):
    folders, rng, found = [case(name).folder for name in SAMPLE], np.random.default_rng(0), []
    workspace = Workspace(folders)
    for folder in folders:
        for day in spread_of_days(Monitor.open(folder), 2, rng):
            found += day_claims(workspace, folder.name, day, rng, slow=not found)
    return found + list(world_claims(board_of(folders, as_of=date(2012, 3, 5))))


def test_every_title_agrees_with_its_numbers(claims):
    assert len({claim.where for claim in claims}) > 30
    assert [(claim.where, claim.text) for claim in claims if not claim.holds()] == []


def test_a_wrong_figure_or_direction_would_be_caught(claims):
    def passes(claim, text):
        try:
            return claim.holds(text)
        except ValueError:  # no such date
            return False

    results = [passes(claim, text) for claim in claims if claim.where != "change" for text in misprints(claim.text)]
    assert len(results) > 300
    assert np.mean(results) < 0.05  # the digits in names are not read
