"""Running the command line in this process."""

import contextlib
import io
import json
import math
import sys
from dataclasses import dataclass
from unittest import mock

import pandas as pd
import pytest

from greenshoots.dashboard.commands import main, waiting


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def csv(self):
        assert self.code == 0, self.err
        return pd.read_csv(io.StringIO(self.out))


def run(*arguments):
    out, err, code = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["greenshoots", *map(str, arguments)]),
        mock.patch.object(waiting, "QUIET_SECONDS", math.inf),  # the output must not depend on the machine's speed
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
    return Outcome(code, out.getvalue(), err.getvalue())
