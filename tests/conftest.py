import gc
import os
import re

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each server and worker would compile the source again

import pytest
from hypothesis import settings

from .support.monitors import small_economy
from .support.reference import reference_folder, skip_or_fail

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# Left out of the quick tier: whatever starts a browser, a server or a cluster, or compiles one of the slow models;
# and the files that draw every page or briefing, or replay whole real monitors.
_SLOW = re.compile(
    r"tests/browser/|test_examples_run|test_packaging|test_cluster|test_two_writers|test_workers"
    r"|stacked|two.cycle|families/leading|\[leading"
    r"|dashboard/(briefing|server|watching)/|test_charts|test_captions|test_hindsight|test_one_name|test_trust"
    r"|pages/test_weekly|test_reproducing|test_tutorial|test_published|economies\.py|test_warm_cache|test_adding"
    r"|variants/test_c|test_orientation|sources/test_weeks|commands/test_world|test_questions|health/test_check"
)


def pytest_collection_finish():
    """Or every full collection would go through all the imported modules and the collected tests."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_collection_modifyitems(items):
    for item in items:
        if _SLOW.search(item.nodeid):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def shared_home(tmp_path_factory):
    """Tests never touch the user's own monitors or cache."""
    with pytest.MonkeyPatch.context() as patch:
        home = tmp_path_factory.mktemp("home")
        patch.setenv("GREENSHOOTS_HOME", str(home))
        yield home


@pytest.fixture
def new_home(tmp_path_factory, monkeypatch):
    """Call it for an empty cache, so that an equality cannot come from a cached result."""

    def switch():
        home = tmp_path_factory.mktemp("home")
        monkeypatch.setenv("GREENSHOOTS_HOME", str(home))
        return home

    return switch


@pytest.fixture(scope="session")
def reference():
    folder = reference_folder()
    if not folder.is_dir():
        skip_or_fail(f"no reference data at {folder}; set GREENSHOOTS_REFERENCE")
    return folder


@pytest.fixture(scope="session")
def economy():
    return small_economy()


@pytest.fixture(scope="session")
def economy_folder(economy, tmp_path_factory):
    return economy.write(tmp_path_factory.mktemp("monitors") / "ruritania")


@pytest.fixture(scope="session")
def weekly_folder(tmp_path_factory):
    from .support.weekly import weekly_economy

    return weekly_economy().write(tmp_path_factory.mktemp("monitors") / "weekly")


@pytest.fixture(scope="session")
def world_folders(tmp_path_factory):
    from .support.world import write_world

    return write_world(tmp_path_factory.mktemp("world"))
