"""The front page in Chromium on loopback: its first load, and its repaint after a slider."""

import shutil
import statistics
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Page, sync_playwright

from benchmarks.servers import Server, massproj_serve
from benchmarks.timing import Figure, percentile_95

MOVES, WARM_UP = 40, 3
PARTS = 6  # the sentence, four charts and the map's hover labels
VIEWS = {
    "the state": "",
    "a town": "&place=town:worcester",
    "a town's school ages in 2033": "&place=town:worcester&ages=5-17&year=2033",
}

FIRST_DRAWN = """new MutationObserver((_, watcher) => {
  if (!document.querySelector("#map .choroplethlocation")) return;
  watcher.disconnect();
  requestAnimationFrame(() => setTimeout(() => (window.drawnAt = performance.now())));
}).observe(document, { childList: true, subtree: true });"""

# Each time is taken after the frame that shows the change.
STOPWATCH = """() => {
  const stamp = (name) => requestAnimationFrame(() => setTimeout(() => {
    window.times[name] = performance.now() - window.released;
  }));
  window.times = {};
  addEventListener("pointerup", (event) => { window.released = event.timeStamp; }, true);
  const changes = { childList: true, characterData: true, subtree: true };
  new MutationObserver(() => stamp("answer")).observe(document.querySelector(".answer"), changes);
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    const seen = plot.getBoundingClientRect().top < innerHeight;
    const name = `${seen ? "" : "below "}${plot.closest(".card").id}`;
    // The map's colors change in place. Plotly's later redraw brings its hover labels.
    plot.on("plotly_afterplot", () => stamp(name === "map" ? "below map" : name));
    if (name !== "map") continue;
    const shading = { attributeFilter: ["fill"], subtree: true };
    new MutationObserver(() => "map" in window.times || stamp("map"))
      .observe(plot.querySelector(".choroplethlayer"), shading);
  }
}"""


@contextmanager
def _new_visitor() -> Iterator[Page]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser.new_page(viewport={"width": 1440, "height": 900})


def move_slider(page: Page, move: int) -> dict[str, float]:
    """Milliseconds to each part's repaint. No position repeats, so no cache can answer."""
    track = page.locator("#assumption-immigration .dash-slider-track")
    box = track.bounding_box()
    assert box is not None
    share = 0.5 + (-1) ** move * (0.45 - 0.3 * move / (MOVES + WARM_UP))
    page.evaluate("window.times = {}")
    page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    page.wait_for_function(f"() => Object.keys(window.times).length === {PARTS}", polling=400)
    page.wait_for_timeout(200)
    times: dict[str, float] = page.evaluate("window.times")
    return times


def measure(page: Page, address: str) -> dict[str, list[float]]:
    page.goto(address)
    page.locator("#components .bars").first.wait_for()
    page.wait_for_load_state("networkidle")
    # Only the panel scrolls, so the same charts stay on screen.
    page.locator(".card.assumptions").evaluate("panel => panel.scrollTo(0, panel.scrollHeight)")
    page.evaluate(STOPWATCH)
    moves = [move_slider(page, move) for move in range(WARM_UP + MOVES)][WARM_UP:]
    return {
        "the sentence": [times["answer"] for times in moves],
        "all on screen": [
            max(ms for part, ms in times.items() if not part.startswith("below")) for times in moves
        ],
        "charts below too": [max(times.values()) for times in moves],
    }


def slider() -> Iterator[Figure]:
    with massproj_serve() as server, _new_visitor() as page:
        for name, query in VIEWS.items():
            times = measure(page, f"{server.url}?v=1{query}")
            slowest = {part: percentile_95(values) for part, values in times.items()}
            on_screen = slowest.pop("all on screen")
            detail = ", ".join(f"{part} {ms:.0f}" for part, ms in slowest.items())
            yield Figure(
                f"Slider to repaint for {name}, 95th percentile", on_screen, 200, "ms", detail
            )


def first_load() -> Iterator[Figure]:
    """Each in a new browser. The first visitor after a start also waits for the compression."""
    seconds = []
    with massproj_serve() as server:
        for _ in range(6):
            with _new_visitor() as page:
                page.add_init_script(FIRST_DRAWN)
                page.goto(server.url)
                page.wait_for_function("() => window.drawnAt", polling=500)
                page.wait_for_load_state("networkidle")
                seconds.append(page.evaluate("window.drawnAt") / 1000)
                size = page.evaluate(
                    "performance.getEntries().reduce((n, e) => n + (e.transferSize ?? 0), 0)"
                )
    detail = f"{seconds[0]:.1f} s for a server's first visitor"
    yield Figure(
        "First page load, until the map is drawn", statistics.median(seconds[1:]), 2, "s", detail
    )
    yield Figure("First page load, transferred", size / 1e6, 2, "MB")


def slider_request(server: Server) -> dict[str, Any]:
    """What the page sends when a slider moves."""
    with _new_visitor() as page:
        page.goto(server.url)
        page.locator("#components .bars").first.wait_for()
        page.wait_for_load_state("networkidle")
        with page.expect_request("**/_dash-update-component*") as request:
            page.locator("#assumption-immigration [role=slider]").press("End")
        body: dict[str, Any] = request.value.post_data_json or {}
        return body
