from pathlib import Path

from projection_engine.results.report_checks import BUNDLED, bundled_headlines, headlines_as_json
from projection_engine.validation.reports import as_markdown, compare_with_reports

PAGE = Path(__file__).parents[2] / "docs" / "report-checks.md"


def test_the_documented_checks_are_current_and_meet_their_targets(launches):
    comparisons = compare_with_reports(launches)
    assert [c.subject for c in comparisons if c.met is False] == []
    assert as_markdown(comparisons) in PAGE.read_text(encoding="utf-8"), (
        "paste the output of `massproj validate` into docs/report-checks.md"
    )
    assert headlines_as_json(comparisons) == BUNDLED.read_text(encoding="utf-8"), (
        "copy checks.json from `massproj validate --out` to data/reports"
    )


def test_the_dashboards_checks_are_the_documented_ones():
    checks, page = bundled_headlines(), PAGE.read_text(encoding="utf-8")
    assert len({check.method for check in checks}) == 5
    for c in checks:
        assert f"| {c.subject} | {c.text(c.ours)} | {c.text(c.theirs)} |" in page
