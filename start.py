"""Set Greenshoots up in .venv, if that is still to do, and run it. It needs nothing but Python.

python start.py              the dashboard
python start.py status us    any other command
python start.py --install    set up only; with --dev, also what the tests need
"""

import hashlib
import os
import platform
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

# Where a version in pins.txt has no wheel, the nearest that has one.
FOR_INTEL_MACS = {"numba": "0.62.1", "llvmlite": "0.45.1", "numpy": "2.3.5"}
FOR_PYTHON_3_15 = {"numpy": "2.5.5", "scipy": "1.18.1", "contourpy": "1.4.0"}
TIED_TO_NUMPY = ("numpy-typing-compat", "optype", "scipy-stubs")  # for mypy; pip finds those that fit
# Building these takes compilers that a laptop does not have, and fails with pages of errors.
WHEELS_ONLY = "llvmlite,numba,numpy,scipy,pandas,matplotlib,contourpy,lxml,pydantic-core,python-calamine"
_NO_VENV = "On Debian or Ubuntu, install python3-venv."


def pins_for(system: str, machine: str, version: "tuple[int, int]") -> str:
    """The versions to install on such a computer. Exits, saying why, where there are none."""
    intel_mac = (system, machine) == ("darwin", "x86_64")
    if version < (3, 11) or (intel_mac and version > (3, 13)):
        wanted = "3.11, 3.12 or 3.13 on an Intel Mac" if intel_mac else "3.11 or later"
        sys.exit(f"This is Python {version[0]}.{version[1]}, and Greenshoots needs {wanted}. Get it from python.org.")
    pins = dict(line.split("==") for line in (ROOT / "pins.txt").read_text(encoding="utf-8").split())
    if others := FOR_INTEL_MACS if intel_mac else FOR_PYTHON_3_15 if version >= (3, 15) else {}:
        pins = {name: pinned for name, pinned in pins.items() if name not in TIED_TO_NUMPY}
        pins.update(others)
    return "".join(f"{name}=={pinned}\n" for name, pinned in pins.items())


def _ask_environment(code: str) -> "list[str] | None":
    """The words that its Python prints; None if that fails, or there is none."""
    try:
        return subprocess.run([str(PYTHON), "-c", code], capture_output=True, check=True, text=True).stdout.split()
    except (OSError, subprocess.CalledProcessError):
        return None


def _must(command: "list[str]", advice: str) -> None:
    quietly = dict(os.environ, PYTHONWARNINGS="ignore")
    if subprocess.run(command, cwd=ROOT, env=quietly, stdout=sys.stderr, check=False).returncode:
        sys.exit(f"Setting up failed, for the reason above. {advice}")


def install(dev: bool) -> None:
    """Make the environment and install into it, unless it is up to date."""
    found = _ask_environment("import sys; print(*sys.version_info[:2])")
    pins = pins_for(sys.platform, platform.machine(), (int(found[0]), int(found[1])) if found else sys.version_info[:2])
    if not found:
        clear = ["--clear"] * (ENVIRONMENT / "pyvenv.cfg").exists()  # its Python has been removed or upgraded
        _must([sys.executable, "-m", "venv", *clear, str(ENVIRONMENT)], _NO_VENV)
    # An editable install points at this folder, so a move calls for another.
    state = hashlib.sha256(repr((ROOT, pins, (ROOT / "pyproject.toml").read_bytes())).encode()).hexdigest()
    stamps = [ENVIRONMENT / name for name in ("installed", "installed-dev")[: 1 + dev]]
    if not all(stamp.exists() and stamp.read_text(encoding="utf-8") == state for stamp in stamps):
        print("Installing Greenshoots into .venv; this takes a minute, once.", file=sys.stderr)
        if _ask_environment("import pip") is None:  # making the environment was interrupted
            _must([str(PYTHON), "-m", "ensurepip"], _NO_VENV)
        (ENVIRONMENT / "pins.txt").write_text(pins, encoding="utf-8")
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        options = [
            "--only-binary",
            WHEELS_ONLY,
            "--constraint",
            ".venv/pins.txt",
            "--editable",
            ".[dev]" if dev else ".",
        ]
        _must([*pip, *options], "If it is the network, set HTTPS_PROXY. Otherwise see docs/reference/installing.md.")
    for stamp in stamps:
        stamp.write_text(state, encoding="utf-8")


def main(arguments: "list[str]") -> int:
    """Set up, then run the command and return its exit status."""
    only_install = arguments[:1] == ["--install"]
    install(dev=only_install and "--dev" in arguments)
    if only_install:
        return 0
    # Through Python, since an office's policy may forbid the greenshoots.exe that pip writes.
    with subprocess.Popen([str(PYTHON), "-P", "-m", "greenshoots.dashboard", *arguments]) as command:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the command too, which ends in its own way
        signal.signal(signal.SIGTERM, lambda *_: command.terminate())
        return command.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
