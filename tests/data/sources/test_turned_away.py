"""Publishers that challenge scripts, send a passing error page, or say to come back at once."""

import pytest

from greenshoots.data import catalogue
from greenshoots.data.sources import client, refresh

from ...support.commands import run
from ...support.offices import stock_bundled
from ...support.publishers import CHALLENGE, INVALID_REQUEST, Reply
from ...support.publishers import publishers as publishers
from ..store.test_imports import LEVELS, OUTPUT, view
from .test_first_day import several
from .test_refresh import empty_monitor

IBGE, OECD = "ibge:t/8888/v/12607/c544/129314/c1/2", "oecd:KEI/JPN.M.PRVM.IX.BTE.Y._Z"


@pytest.fixture(autouse=True)
def stocked(publishers):
    publishers.brazil["8888"] = publishers.brazil["1"] = LEVELS.to_dict()
    publishers.oecd["DF_KEI"]["JPN", "M", "PRVM", "IX", "BTE", "Y", "_Z"] = LEVELS.to_dict()


def test_brazil_survives_the_challenge_and_a_passing_error_page(publishers):
    stock_bundled(publishers, catalogue.find("brazil"))
    publishers.faults = [Reply(*CHALLENGE), None, Reply(*INVALID_REQUEST)]
    report = refresh(catalogue.folder_of(catalogue.find("brazil")))
    assert (report.failed, [bool(one.added) for one in report.series]) == ((), [True] * 9)
    assert ["sgs.24364" in path for path in publishers.requests[1:5]] == [False, True, True, False]


@pytest.mark.parametrize("outage", [0, client.ATTEMPTS])
def test_either_of_ibges_services_gives_the_same_figures(tmp_path, publishers, outage):
    publishers.faults, publishers.sidra_challenges = [500] * outage, False
    assert not refresh(empty_monitor(tmp_path, OUTPUT | {"source": IBGE})).failed
    assert view(tmp_path).to_dict() == LEVELS.to_dict()
    assert "classificacao=544%5B129314%5D%7C1%5B2%5D" in publishers.requests[0]
    assert publishers.requests[-1].endswith("/v/12607/p/all/c544/129314/c1/2") == bool(outage)


def test_when_both_of_ibges_services_fail_each_cause_is_named(tmp_path, publishers):
    publishers.faults = [500] * client.ATTEMPTS
    failed = run("refresh", empty_monitor(tmp_path, OUTPUT | {"source": IBGE}))
    assert "IBGE is not available (HTTP 500)" in failed.err
    assert "SIDRA turned the request away with its own bot check" in failed.err


@pytest.mark.parametrize("challenge", [CHALLENGE, (503, CHALLENGE[1]), (403, "", CHALLENGE[2])])
def test_a_bot_check_is_tried_again_and_never_blamed_on_the_network(tmp_path, publishers, challenge):
    folder, publishers.faults = several(tmp_path, OECD), [Reply(*challenge)] * (client.ATTEMPTS + 1)
    [cause] = refresh(folder).causes
    assert cause.startswith("The OECD turned the request away with its own bot check")
    assert ("proxy" in cause, "filter" in cause, len(publishers.requests)) == (False, False, client.ATTEMPTS)
    assert not refresh(folder).failed


def test_an_error_page_that_stays_fails_its_own_series_only(tmp_path, publishers):
    publishers.faults = [Reply(*INVALID_REQUEST)] * client.ATTEMPTS
    [failed] = refresh(several(tmp_path, "bcb:1", 2)).failed
    assert (failed.id, '"Requisição inválida!"). Try again later' in failed.error) == ("s0", True)


def test_a_limit_that_says_to_retry_at_once_is_waited_out(tmp_path, publishers):
    publishers.oecd_times = [publishers.clock] * 15  # a colleague's burst
    assert not refresh(empty_monitor(tmp_path, OUTPUT | {"source": OECD})).failed
    assert publishers.refused == 1
