import pickle
from copy import deepcopy
from dataclasses import FrozenInstanceError, replace

import pandas as pd
import pytest

from greenshoots.model import Monitor, Scenario


def test_a_scenario_with_unread_tables_is_still_a_frozen_dataclass(economy_folder):
    scenario = Monitor.open(economy_folder).as_of().what_if(jobs=-0.2)
    for other in (pickle.loads(pickle.dumps(scenario)), deepcopy(scenario), replace(scenario, baseline=0.5)):
        pd.testing.assert_frame_equal(other.gdp, scenario.gdp)
    assert scenario.path is scenario.path
    with pytest.raises(FrozenInstanceError):
        scenario.gdp = pd.DataFrame()
    assert Scenario({}, 0.1, 0.2, scenario.gdp, scenario.factor).outlook.empty
