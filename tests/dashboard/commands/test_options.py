"""The command line repeats the models' names, so that `--help` need not import them."""

import re

from greenshoots.dashboard.commands.options import DEFAULT_MODEL, Model
from greenshoots.model.families import FAMILIES, MAIN_MODEL


def test_the_model_option_agrees_with_the_registry():
    assert DEFAULT_MODEL == MAIN_MODEL
    assert set(FAMILIES) <= set(re.findall(r"[\w-]+", Model.__metadata__[0].help))
