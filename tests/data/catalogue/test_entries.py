from datetime import date
from pathlib import Path

import pytest

from greenshoots.data import catalogue
from greenshoots.data.calendar.release_rules import business_days
from greenshoots.data.monitor.definition import checked_definition, read_definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED


def monitor(name, **keys):
    return checked_definition({"format": 1, "name": name, "series": [{"id": "ip"}]} | keys, "test")


def test_every_name_means_one_economy():
    assert len(catalogue.economies()) >= 35
    for economy in catalogue.economies():
        assert {catalogue.find(name) for name in economy.names} == {economy}
        assert business_days(catalogue.definition_of(economy).holidays)(date(2026, 7, 22))
        assert economy.bundled == (BUNDLED / economy.id).exists()


def test_the_members_weigh_as_much_as_the_euro_area():
    members = sum(one.weight for one in catalogue.economies() if one.part_of == "euro-area")
    assert members == pytest.approx(catalogue.find("eurozone").weight, rel=0.02)
    assert 75 < sum(one.weight for one in catalogue.economies() if not one.part_of) < 100


@pytest.mark.parametrize(
    ("typed", "meant"), [("TURKIYE", "turkey"), ("U.K.", "uk"), (" south  africa", "south-africa"), ("deu", "germany")]
)
def test_an_economy_is_found_however_it_is_typed(typed, meant):
    assert catalogue.find(typed).id == meant


def test_a_part_of_a_name_is_offered_but_never_taken():
    assert [one.id for one in catalogue.search("aus")] == ["australia", "austria"]
    assert [one.id for one in catalogue.search("zeal")] == ["new-zealand"]
    assert catalogue.search("") == list(catalogue.economies())
    with pytest.raises(MonitorError, match="Did you mean 'germany'"):
        catalogue.find("germny")
    with pytest.raises(MonitorError, match="add --list"):
        catalogue.find("../..")


@pytest.mark.parametrize(
    ("definition", "folder", "weight"),
    [
        (monitor("Korea, Rep., data of March 2025"), "mine", 1.58),
        (monitor("Releases"), "uk-releases", 2.2),
        (monitor("Germany", weight=7), "germany", 7),
        (monitor("Germany", weight=0), "germany", 0),
        (monitor("In the long run"), "no-surveys", None),
        (monitor("Indiana"), "indiana", None),
        (monitor("Euro area", simulated=True), "euro-area", None),
    ],
)
def test_a_monitor_weighs_what_it_says_or_what_it_names(definition, folder, weight):
    assert catalogue.weight_of(definition, Path(folder)) == weight


def test_a_negative_weight_is_refused():
    with pytest.raises(MonitorError, match="weight = -1"):
        monitor("Germany", weight=-1)


def test_every_reference_monitor_names_an_economy(reference):
    paths = [*reference.glob("bench/*/monitor.toml"), *reference.glob("monitors/*/monitor.toml")]
    assert paths
    for path in paths:
        assert path.parent.name.startswith(catalogue.economy_of(read_definition(path)).id)
