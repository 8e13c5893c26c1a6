"""One journey in Firefox. Playwright drives only its own build of it, so this uses Marionette."""

import socket

import pytest
from marionette_driver import By, Wait
from marionette_driver.errors import NoSuchElementException, StaleElementException
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

from tests.helpers.programs import program

OFFLINE = {
    "app.update.disabledForTesting": True,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "toolkit.telemetry.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "network.trr.mode": 5,  # no DNS over HTTPS
    # Firefox sends everything but loopback to the proxy, and may not go around it.
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.allow_bypass": False,
    "network.proxy.failover_direct": False,
}


@pytest.fixture
def firefox(tmp_path):
    """Firefox with a new profile. Its proxy is a port of our own that refuses every connection."""
    with socket.socket() as proxy:
        proxy.bind(("127.0.0.1", 0))
        port = proxy.getsockname()[1]
        browser = Marionette(
            bin=program("firefox"),
            app="fxdesktop",
            port=0,
            headless=True,
            prefs=OFFLINE | {"network.proxy.http_port": port, "network.proxy.ssl_port": port},
            workspace=str(tmp_path),
            gecko_log=str(tmp_path / "firefox.log"),
        )
        try:
            browser.start_session()
            browser.set_window_rect(width=1440, height=900)
            yield browser
        finally:
            browser.cleanup()


def test_find_a_town_move_a_slider_and_see_the_answer_and_the_map_change(firefox, site):
    wait = Wait(firefox, 30, ignored_exceptions=(NoSuchElementException, StaleElementException))

    def find(selector):
        return firefox.find_element(By.CSS_SELECTOR, selector)

    def wait_for_text(selector, text):
        wait.until(lambda _: text in find(selector).text, message=f"{selector} lacks “{text}”")

    def color_on_map():
        return firefox.execute_script(
            """return [...document.querySelectorAll("#map .choroplethlocation")]
                .find((shape) => shape.__data__.loc === "town:worcester")?.getAttribute("fill")""",
            sandbox=None,  # the page's own scope, where plotly's data can be read
        )

    firefox.navigate(site)
    wait_for_text("h1", "Massachusetts is projected")
    find("#place-search").send_keys("Worcester")
    wait_for_text("#place-results .first", "Worcester")
    find("#place-search").send_keys(Keys.ENTER)
    wait_for_text("h1", "Worcester is projected")
    headline, color = find("h1").text, wait.until(lambda _: color_on_map())

    find("#assumption-fertility [role=slider]").send_keys(Keys.HOME)
    wait_for_text(".difference", "fewer people in 2050 than the baseline")
    wait_for_text(".in-force", "of baseline in Worcester")
    assert find("h1").text != headline
    wait.until(lambda _: color_on_map() not in (None, color), message="The map did not change")
