import pytest

from ...support.cycles import Cycle


@pytest.fixture(scope="package")
def cycle():
    return Cycle(3, years=22)


@pytest.fixture(scope="package")
def figures(cycle):
    return {"output": cycle.indicator(0.4), "jobs": cycle.indicator(1.2), "weather": cycle.indicator(0.0)}
