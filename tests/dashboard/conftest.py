import pytest

from app import create_app
from tests.helpers.pages import view_of


@pytest.fixture(scope="module")
def client(dataset):
    """A client of a new app, so that no module finds another's answers in the cache."""
    return create_app(dataset).server.test_client()


@pytest.fixture
def amherst(dataset):
    return view_of(dataset, "?v=1&place=town:amherst")
