"""From releasing a slider to the repainted front page, in Chromium on loopback."""

import shutil
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

MOVES, WARM_UP = 40, 3
PARTS = 6  # the sentence, four charts and the map's hover labels
TARGET_MS = 300
VIEWS = {
    "the state": "",
    "a town": "&place=town:worcester",
    "a town's school ages in 2033": "&place=town:worcester&ages=5-17&year=2033",
}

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
    // The map's colours change in place. Plotly's later redraw brings its hover labels.
    plot.on("plotly_afterplot", () => stamp(name === "map" ? "below map" : name));
    if (name !== "map") continue;
    const shading = { attributeFilter: ["fill"], subtree: true };
    new MutationObserver(() => "map" in window.times || stamp("map"))
      .observe(plot.querySelector(".choroplethlayer"), shading);
  }
}"""


@contextmanager
def serving() -> Iterator[str]:
    """`massproj serve`, in its own process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = ["-m", "projection_engine", "serve", "--no-browser", "--port", str(port)]
    with subprocess.Popen([sys.executable, *command], stdout=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}/"
        finally:
            server.terminate()


def move_slider(page: Page, move: int) -> dict[str, float]:
    """Milliseconds to each part's repaint. No position repeats, so no cache can answer."""
    track = page.locator("#assumption-immigration .dash-slider-track")
    box = track.bounding_box()
    assert box is not None
    share = 0.5 + (-1) ** move * (0.45 - 0.3 * move / (MOVES + WARM_UP))
    page.evaluate("window.times = {}")
    page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    page.wait_for_function(f"Object.keys(window.times).length === {PARTS}", polling=400)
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


def main() -> None:
    print(f"{MOVES} moves each. The target is {TARGET_MS} ms at the 95th percentile.")
    with serving() as site, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        for name, query in VIEWS.items():
            for part, times in measure(page, f"{site}?v=1{query}").items():
                median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
                print(f"{name:<30}{part:<18}median {median:4.0f} ms   95th {slow:4.0f} ms")


if __name__ == "__main__":
    main()
