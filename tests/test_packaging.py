import os
import shutil
import subprocess
import sys
import zipfile
from urllib.request import urlopen

import pytest

from .support.reference import ROOT
from .support.server import COMMAND, serving

PACKAGES = ("assets", "dashboard", "data", "model")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for package in PACKAGES:
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    return source


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    copy = shutil.copytree(source, folder / "source")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", copy], check=True, capture_output=True)
    return next(copy.glob("dist/*.whl"))


def test_the_wheel_holds_every_module_and_data_file(source, wheel):
    expected = {f"greenshoots/{path.relative_to(source)}" for name in PACKAGES for path in (source / name).rglob("*.*")}
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == expected


def install(what, site):
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--no-compile", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, what], check=True, capture_output=True)
    return {path.relative_to(site): path.read_bytes() for path in (site / "greenshoots").rglob("*") if path.is_file()}


def test_installed_elsewhere_and_unwritable_it_serves_and_exports(source, wheel, economy, tmp_path):
    repository = shutil.copytree(source, tmp_path / "repository")
    for step in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm source"):
        subprocess.run(["git", *step.split()], cwd=repository, check=True)
    site = tmp_path / "site"
    assert install(wheel, site) == install(f"git+{repository.as_uri()}", tmp_path / "from-git")

    # Permissions do not stop root, so a file stands wherever Python or numba would make its cache folder.
    for folder in [path for path in site.rglob("*") if path.is_dir()]:
        (folder / "__pycache__").touch()
    before = set(site.rglob("*"))
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"NUMBA_OPT": "0", "PYTHONPATH": str(site), "XDG_CACHE_HOME": str(tmp_path / "cache")},
    }
    where = subprocess.check_output(
        [sys.executable, "-c", "import greenshoots.model as m; print(m.__file__)"], **options
    )
    assert where.decode().startswith(str(site))
    folder = economy.until("2007-12-31").write(tmp_path / "monitor")
    subprocess.run([*COMMAND, "export", folder, "--out", "briefing.pdf"], check=True, capture_output=True, **options)
    assert (tmp_path / "briefing.pdf").read_bytes().startswith(b"%PDF")
    with serving(folder, **options) as address:
        assert b"assets/base.css" in urlopen(address).read()
        for path in ("assets/base.css", "assets/fonts/SourceSansPro-Regular.ttf", "healthz"):
            assert urlopen(address + path).status == 200
    assert set(site.rglob("*")) == before
