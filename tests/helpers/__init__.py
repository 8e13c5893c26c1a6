"""What tests share. A test module imports from here, and never from another test module."""

import pytest

pytest.register_assert_rewrite(
    "tests.helpers.accounts", "tests.helpers.browser", "tests.helpers.pages"
)
