"""The fingerprint of the code, so that an upgrade never serves what the code it replaced had worked out."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

_MODEL = Path(__file__).parents[1]
_DATA = _MODEL.parent / "data"
# Those that stand between a monitor's files and a stored result. The others download, draw or pass work around.
LIBRARIES = (
    "arviz_stats",
    "charset_normalizer",
    "holidays",
    "llvmlite",
    "numba",
    "numpy",
    "pandas",
    "pydantic",
    "scipy",
)


@cache
def _versions() -> bytes:
    return repr([metadata.version(name) for name in LIBRARIES]).encode()


@cache
def code_fingerprint(*folders: Path) -> str:
    """A hash of the libraries' versions and of the source in `folders`: by default, all that results depend on."""
    digest = hashlib.sha256(_versions())
    for folder in folders or (_DATA, _MODEL):
        # Sorted as text, since systems order paths differently, and a cluster's workers must find the same.
        for source in sorted([*folder.rglob("*.py"), *folder.glob("*/*.toml")], key=Path.as_posix):
            digest.update(hashlib.sha256(source.read_bytes()).digest())
    return digest.hexdigest()[:40]
