import pytest

from layouts import wording


@pytest.mark.parametrize(
    ("people", "words"),
    [
        (4, "4"),
        (74, "74"),
        (746, "750"),
        (40_149, "40,100"),
        (999_700, "1.00 million"),
        (-1_234, "1,230"),
    ],
)
def test_headline_figures_are_rounded(people, words):
    assert wording.rounded(people) == words


@pytest.mark.parametrize(
    ("year", "people", "sentence"),
    [
        (2020, 10_004, "The 2020 census counted 10,004 people in X."),
        (2025, 10_020, "X is estimated to have had about 10,000 people in 2025, about the same as"),
        (2050, 9_017, "X is projected to have about 9,020 people in 2050, 10% fewer than in 2020."),
    ],
)
def test_the_headline_tells_counts_estimates_and_projections_apart(dataset, year, people, sentence):
    assert wording.headline(dataset, "X", year, people, 10_004).startswith(sentence)
