import json
from pathlib import Path

import pytest

from projection_engine.results import report_checks
from projection_engine.results.report_checks import BUNDLED, bundled_headlines, headlines_as_json
from projection_engine.validation.reports import as_markdown, compare_with_reports
from projection_engine.validation.topic_checks import household_checks

PAGE = Path(__file__).parents[2] / "docs" / "report-checks.md"


def test_the_documented_checks_are_current(launches):
    comparisons = compare_with_reports(launches)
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


def test_households_are_within_3_percent_of_mapcs(launches):
    totals = [c for c in household_checks(launches) if c.subject.startswith("MAPC's 164 towns")]
    assert [c.theirs for c in totals] == [1_884_945, 2_033_986]
    for check in totals:
        assert check.ours == pytest.approx(check.theirs, rel=0.03)


def test_an_older_file_of_checks_is_read(tmp_path, monkeypatch):
    current = bundled_headlines()
    stored = json.loads(BUNDLED.read_bytes())
    stored["checks"] = [row | {"target": "within 3%", "met": True} for row in stored["checks"]]
    older = tmp_path / "checks.json"
    older.write_text(json.dumps(stored), encoding="utf-8")
    monkeypatch.setattr(report_checks, "BUNDLED", older)
    assert bundled_headlines() == current
