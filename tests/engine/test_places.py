import pytest

from projection_engine import InputError


@pytest.mark.parametrize(
    ("typed", "place_id"),
    [
        ("Massachusetts", "state"),
        (" north adams ", "town:north-adams"),
        ("8", "town:amherst"),
        ("2501501325", "town:amherst"),
        ("0600000US2501501370", "town:amherst"),
        ("25025", "county:suffolk"),
        ("Franklin", "town:franklin"),
        ("Franklin County", "county:franklin"),
        ("County:Franklin", "county:franklin"),
        ("Berkshire", "county:berkshire"),
        ("Suffolk", "county:suffolk"),
        ("N. Andover", "town:north-andover"),
        ("Foxboro", "town:foxborough"),
        ("Manchester", "town:manchester-by-the-sea"),
        ("Watertown Town city", "town:watertown"),
        ("Acton town, Middlesex County, Massachusetts", "town:acton"),
        ("Cape Cod", "rpa:ccc"),
        ("Amherst, MA", "town:amherst"),
        ("Cape & Islands", "region:cape-and-islands"),
    ],
)
def test_a_place_is_found_as_people_type_it(dataset, typed, place_id):
    assert dataset.places.resolve(typed).id == place_id


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("Waterton", "Did you mean Watertown"),
        ("county:sufolk", "county:suffolk"),
        ("conty:suffolk", "Did you mean county"),
        ("MAPC", "rpa:mapc or mpo:mapc"),
        ("Pioneer Valley", "migpuma:pioneer-valley or rpa:pvpc"),
        ("Amherst, NH", "No place"),
        ("", "No place"),
    ],
)
def test_an_unknown_or_ambiguous_place_gets_a_suggestion(dataset, typed, message):
    with pytest.raises(InputError, match=message):
        dataset.places.resolve(typed)


def test_every_place_is_found_by_its_own_name(dataset):
    assert [dataset.places.resolve(p.name) for p in dataset.places.all] == list(dataset.places.all)


def test_the_levels_have_their_published_sizes(dataset):
    places = dataset.places
    sizes = {"town": 351, "county": 14, "region": 8, "migpuma": 5, "rpa": 13, "mpo": 13}
    assert {level: len(places.at_level(level)) for level in sizes} == sizes
    members = {"metro:boston": 164, "rpa:mapc": 101, "mpo:mapc": 97}
    assert {place: len(places.resolve(place).towns) for place in members} == members
