"""Another place from a plain folder. Every figure here but the US counties' is synthetic."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

from callbacks.navigation import PAGES
from callbacks.page import Run
from callbacks.pages import accuracy
from callbacks.routes import exports
from layouts.components import options
from layouts.view import View
from projection_engine import InputError, Scenario, load_dataset, project
from projection_engine.arrays import Grouping
from projection_engine.cli import main
from projection_engine.dataset.ages import AgeBand
from projection_engine.demography.life_table import survival_ratios
from projection_engine.methods import METHODS, offered
from projection_engine.results.history import kind_of_total
from projection_engine.results.provenance import provenance
from tests.helpers.pages import drawn

PLACES = [("Ash", "North"), ("Elm", "North"), ("Ash", "South"), ("North", "South")]
LIST = "District,Province\n" + "".join(f"{name},{parent}\n" for name, parent in PLACES)


def censuses():
    """Every cell has 1,000 people in 2011. In 2021 the north's have 1,100 and the south's 900."""
    rows = [
        (name, parent, year, sex, age, 1000 if year == 2011 else 1100 if parent == "North" else 900)
        for name, parent in PLACES
        for year in (2011, 2021)
        for sex in ("female", "male")
        for age in range(0, 90, 5)
    ]
    return pd.DataFrame(rows, columns=["district", "province", "year", "sex", "age", "population"])


def folder(path, people=None, places=LIST, **files):
    path.mkdir(exist_ok=True)
    (path / "places.csv").write_text(places)
    (censuses() if people is None else people).to_csv(path / "population.csv", index=False)
    for name, text in files.items():
        (path / f"{name}.csv").write_text(text)
    return path


VITAL = "province,year,births,deaths\nNorth,2021,900,1500\nSouth,2021,700,1300\n"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return load_dataset(folder(tmp_path_factory.mktemp("plain")))


@pytest.fixture(scope="module")
def vital(tmp_path_factory):
    return load_dataset(folder(tmp_path_factory.mktemp("vital"), synthetic_events=VITAL))


def test_a_place_is_found_with_its_levels_word(plain):
    assert plain.places.resolve("Elm District").id == "town:elm"


def test_sentences_take_the_datasets_own_words(plain, dataset):
    template = "{Towns} of a {county} in the {state} gain from {other_states}."
    assert plain.places.words.fill(template) == (
        "Districts of a province in the nation gain from outside."
    )
    assert dataset.places.words.fill(template) == (
        "Towns of a county in the state gain from other states."
    )


def test_two_censuses_run_hamilton_perry_by_default(plain):
    result = project(dataset=plain)
    assert (result.scenario.method, plain.years[0]) == ("hamilton-perry", 2021)
    table = result.table(places="Ash, North", years=2031).set_index(["sex", "age"])
    # A cohort of 1,000 became 1,100, so this one of 1,100 becomes 1,210.
    assert table.loc[("male", "40 to 44"), "population"] == 1210
    assert len(result.table("totals", level="province", years=2021)) == 2


@pytest.mark.parametrize(
    "ask",
    [
        lambda d: project(Scenario(method="recommended"), d),
        lambda d: project(Scenario(changes=[{"lever": "fertility", "scale": 2}]), d),
        lambda d: project(dataset=d).table("components"),
    ],
)
def test_what_would_rest_on_a_stand_in_says_what_to_add(plain, ask):
    with pytest.raises(InputError, match="Add births"):
        ask(plain)


def test_births_and_deaths_make_recommended_the_default(vital):
    result = project(dataset=vital)
    terms = result.table("components", places="county:north").iloc[0]
    assert result.scenario.method == "recommended"
    assert terms["births"] == pytest.approx(5 * 900, rel=0.1)
    assert terms["deaths"] == pytest.approx(5 * 1500, rel=0.25)
    assert "in_other_states" not in terms
    assert vital.tables["move_rates"].kind == "assumption"
    with pytest.raises(InputError, match=r"move_rates\.csv"):
        result.table("migration")


def test_events_for_some_places_leave_a_stand_in(tmp_path):
    some = load_dataset(folder(tmp_path, events="province,year,births,deaths\nNorth,2021,900,1500"))
    assert project(dataset=some).scenario.method == "hamilton-perry"


def test_the_fetch_opens_a_plain_folder_too(tmp_path, capsys, bureau):
    given = folder(tmp_path / "given")
    assert main(["data", "fetch", "--dataset", str(given), "--out", str(tmp_path / "out")]) == 2
    assert "finds towns by the ten-digit GEOID" in capsys.readouterr().err
    assert bureau.asked == []


def test_an_import_is_the_same_dataset_and_its_template_comes_back(tmp_path, plain):
    given, out, book = folder(tmp_path / "given"), tmp_path / "out", tmp_path / "book.xlsx"
    assert main(["data", "import", *map(str, given.iterdir()), "--out", str(out)]) == 0
    assert load_dataset(out).fingerprint == plain.fingerprint
    assert main(["data", "check", str(given)]) == 0
    assert main(["data", "template", "--dataset", str(given), "--out", str(book)]) == 0
    again = tmp_path / "again"
    assert main(["data", "import", str(book), "--dataset", str(given), "--out", str(again)]) == 0
    assert load_dataset(again).fingerprint == plain.fingerprint


@pytest.mark.parametrize(
    "places",
    [
        "My list\n\nProvince;District name\nNorth;Ash\nNorth;Elm\nSouth;Ash\nSouth;North\n",
        (
            "code,name,parent,level\n0,Land,,nation\n1,North,0,province\n2,South,0,province\n"
            "11,Ash,1,district\n12,Elm,1,district\n21,Ash,2,district\n22,North,2,district\n"
        ),
    ],
)
def test_other_lists_give_the_same_places(tmp_path, plain, places):
    other = load_dataset(folder(tmp_path, places=places))
    assert other.places.all[1:] == plain.places.all[1:]
    assert other.places.levels == plain.places.levels
    assert (other.launch == plain.launch).all()


@pytest.mark.parametrize(
    ("people", "message"),
    [
        (lambda p: p[p.year == 2021], "two censuses"),
        (lambda p: p.drop(index=5), "no figure for Ash, North, female, 25 to 29 in 2011"),
        (lambda p: p[p.district != "Elm"], "no rows for Elm"),
    ],
)
def test_gaps_are_refused(tmp_path, people, message):
    with pytest.raises(InputError, match=message):
        load_dataset(folder(tmp_path, people(censuses())))


@pytest.mark.parametrize("which", ["plain", "vital"])
def test_every_page_speaks_in_its_own_words(request, which):
    dataset = request.getfixturevalue(which)
    run = Run.of(replace(View.default(dataset), place=dataset.places.resolve("Elm")))
    with pytest.raises(InputError, match=r"backtest|scored|tested"):
        accuracy.content(run)
    # The options of a method that is not offered stay on the page, hidden, for its callback.
    groups = zip(METHODS, options.groups(dataset), strict=True)
    never_shown = [to_json_plotly(group) for name, group in groups if name not in offered(dataset)]
    for page in (page for page in PAGES if page.path not in ("data", "accuracy")):
        shown = drawn(page, run)
        for group in never_shown:
            shown = shown.replace(group, "")
        assert not re.findall(r'(?: town|"Town| county| counties|"County| the state).{,40}', shown)
        for word in ("Massachusetts", "MAPC", "Boston", "Census Bureau"):
            assert word not in shown, page.path
    assert exports.workbook(run, "")


def test_many_parents_sum_as_few_do():
    parent_of, people = np.arange(100) * 7 % 80, np.arange(200.0).reshape(100, 2)
    expected = [people[parent_of == parent].sum(axis=0) for parent in range(81)]
    assert (Grouping(parent_of, 81).sum(people) == expected).all()


def test_an_imported_total_is_not_called_a_count(tmp_path):
    own = tmp_path / "own.csv"
    own.write_text("town,year,population\nActon,2020,25000\nActon,2040,27000\n")
    assert main(["data", "import", str(own), "--out", str(tmp_path / "out")]) == 0
    new = load_dataset(tmp_path / "out")
    names = ("Acton", "Middlesex County", "state", "Boston")
    kinds = [kind_of_total(new, new.places.resolve(name), 2020) for name in names]
    assert kinds == ["estimate", "estimate", "estimate", "count"]
    assert "held to imported totals for Acton in 2040" in provenance(Scenario(), new)


def test_counted_ages_are_counts_unless_interpolated(plain):
    state = plain.places.state
    assert kind_of_total(plain, state, 2021, AgeBand(65)) == "count"
    assert kind_of_total(plain, state, 2021, AgeBand(5, 17)) == "estimate"


def test_the_us_counties_match_a_hand_calculation(sources, tmp_path):
    file = sources / "nation" / "us_counties_age_sex.csv.gz"
    people = pd.read_csv(file, dtype={"county_fips": str})
    codes = people["county_fips"].drop_duplicates()
    places = pd.DataFrame({"county": "County " + codes, "county_fips": codes})
    places.assign(state="State " + codes.str[:2]).to_csv(tmp_path / "places.csv", index=False)
    people.query("year >= 2010").to_csv(tmp_path / "population.csv", index=False)
    result = project(dataset=load_dataset(tmp_path))
    assert len(result.table("totals", level="county", years=2020)) == 2868

    cook = people.query("county_fips == '17031' and sex == 'female'").set_index(["year", "age"])
    then, now, younger = (cook["population"][key] for key in ((2010, 30), (2020, 40), (2020, 30)))
    table = result.table(places="17031", years=2030).set_index(["sex", "age"])
    assert table["population"]["female", "40 to 44"] == pytest.approx(younger * now / then, abs=2)
    # Broomfield's earlier rows are wrong, and would all but empty it.
    assert 70_000 < result.count(result.place("08014"), 2030) < 100_000


def test_many_life_tables_agree_with_single_ones(plain):
    rates = plain.grid("mortality")["rate"][0, 0] * np.linspace(0.5, 2, 600)[:, None]
    assert survival_ratios(rates, 5)[123] == pytest.approx(survival_ratios(rates[123], 5), rel=1e-5)
