import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each server and worker would compile the source again

import pytest
from hypothesis import settings

from .support.monitors import small_economy
from .support.reference import reference_folder, skip_or_fail

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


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
def world_folders(tmp_path_factory):
    from .support.world import write_world

    return write_world(tmp_path_factory.mktemp("world"))
