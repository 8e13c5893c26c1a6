"""The recommended method, in words."""

EXPLANATION = (
    (
        "Each county's people age five years at a time. Birth and death rates start from the "
        "county's recent ones and follow the dataset's trend."
    ),
    (
        "People leave at the rates of their age, and arrive in step with the same age group "
        "in the rest of the nation, so students are replaced as they graduate. Immigration "
        "returns to its long-run level."
    ),
    (
        "Fast and slow growers return to the nation's pace, but slowly. Each county's total is "
        "averaged with one that follows the nation's growth plus a fading part of the county's "
        "recent lead or lag. Movers make up the difference."
    ),
    (
        "Each town's own people age, have children, and stay or leave, and it draws a share of its "
        "county's arrivals at each age. So older people age in place, while students and young "
        "renters are replaced."
    ),
    (
        "A town's total keeps its share of the county and a little of its recent trend, because "
        "its last decade says little about its next. Movers make up the difference."
    ),
)
