import pytest

from projection_engine import InputError
from projection_engine.importing.pasted_totals import read_totals


@pytest.mark.parametrize(
    "text",
    [
        "2030 40,100\n2040 41,250",
        "Year\tPopulation\r\n2040\t41250\r\n2030\t40,099.6\r\n\r\n",
        'year,total\n2030,"40,100"\n2040,"41,250"',
        "2030,40,100\n2040,41,250",
        "Town\t2030\t2040\nManchester-by-the-Sea\t40,100\t41,250",
        "Census 2030: 40100\nProjection 2040; 41250",
    ],
)
def test_totals_are_read_down_or_across(text):
    assert read_totals(text) == {2030: 40_100, 2040: 41_250}


def test_a_town_whose_totals_look_like_years_is_read_down():
    assert read_totals("2030 2010\n2040 1990") == {2030: 2010, 2040: 1990}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Year Population", "no totals"),
        ("2030 7.2 million", "Line 1"),
        ("2030 100\n2040 -5", "Line 2"),
        ("2030 40 100", "not one year and one total"),
        ("2030 " + "9" * 400, "Line 1"),
        ("2030 100\n2030 200", "2030 is there twice"),
        ("2030 2040 2050\n100 200", "years has 3"),
        ("2030 100\n" * 2000, "10,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_totals(text)
