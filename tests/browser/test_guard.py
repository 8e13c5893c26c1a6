import socket

import pytest
from playwright.sync_api import Error


def test_a_request_to_another_server_is_blocked_and_counts_as_a_fault(page, faults):
    with socket.create_server(("127.0.0.1", 0)) as other:
        address = f"http://127.0.0.1:{other.getsockname()[1]}/"
        with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
            page.goto(address)
        page.close()
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()
    assert f"Request left the server: {address}" in faults
    faults.clear()
