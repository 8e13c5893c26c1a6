"""What has been released. Add to these lists, and never take from them."""

import inspect
import shlex

import pytest

import app
import projection_engine
from projection_engine import InputError, Scenario, load_dataset, project
from projection_engine.cli.commands import parser

COLUMNS = {
    "population": "year,sex,age,population",
    "totals": "year,population",
    "components": "start_year,end_year,start,births,deaths,in_other_states,out_other_states,"
    "net_within_state,net_international,end",
    "migration": "start_year,end_year,age,flow,people",
    "households": "year,age,type,tenure,size,income,households",
    "group_quarters": "year,age,population",
    "housing": "year,tenure,structure,units_needed",
    "housing_by_income": "year,tenure,income,units_needed",
    "race": "year,sex,age,group,population",
    "ranges": "year,age,low_80,population,high_80",
}
METHODS = "recommended umdi-2013 umdi-2015 umdi-2022 mapc-2014 boston-gross hamilton-perry"
PLACES = (
    "state town:north-adams county:suffolk region:cape-and-islands migpuma:eastern rpa:mapc "
    "mpo:pvpc subregion:magic type:inner-core metro:boston"
)


def test_the_python_names_and_their_arguments(baseline):
    def arguments(function):
        return list(inspect.signature(function).parameters)

    assert projection_engine.__all__ == ["InputError", "Scenario", "load_dataset", "project"]
    assert issubclass(InputError, ValueError)
    assert arguments(project)[:2] == ["scenario", "dataset"]
    assert arguments(load_dataset)[:1] == ["path"]
    assert arguments(baseline.table)[:5] == ["name", "places", "level", "years", "ages"]
    entries = {"name", "method", "options", "changes", "areas", "housing", "version"}
    assert entries <= set(arguments(Scenario))
    assert Scenario.from_json(Scenario(name="a").to_json()).name == "a"


@pytest.mark.parametrize("table", COLUMNS)
def test_a_tables_columns_in_python_and_by_url(baseline, table):
    header = f"place_id,place,{COLUMNS[table]}"
    assert ",".join(baseline.table(table, places="county:dukes", years=2030)) == header
    reply = app.server.test_client().get(f"/api/v1/{table}.csv?place=county:dukes&years=2030")
    assert reply.text.splitlines()[0] == header


def test_the_names_of_methods_and_places(baseline):
    assert [Scenario(method=name).method for name in METHODS.split()] == METHODS.split()
    totals = baseline.table("totals", places=PLACES.split(), years=2020)
    assert list(totals["place_id"]) == PLACES.split()


@pytest.mark.parametrize(
    "command",
    [
        "serve --port 1 --host h --dataset d --no-browser",
        "project --scenario f --method m --dataset d --place a --place b --level l --table t",
        "project --years 2027,2030 --ages 5-17,65+ --out f",
        "data build --sources s --out d",
        "data check d",
        "data check --dataset d",
        "data check d --accept-edits",
        "data template --out f --dataset d",
        "data import f g --out d --dataset e",
        "data fetch --out d --dataset e",
        "validate --sources s --out d",
    ],
)
def test_the_commands_and_their_flags(command):
    assert callable(parser().parse_args(shlex.split(command)).run)


def test_the_pages_addresses():
    from callbacks.navigation import PAGES

    paths = "profile housing race scenario compare places areas methods accuracy data share about"
    assert {"", *paths.split()} <= {page.path for page in PAGES}
