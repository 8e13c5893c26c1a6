"""The front page in Chromium on loopback: its first load, and the cost of a slider move.

Given another checkout, the two take turns, so that a busy moment slows both.
"""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from playwright.sync_api import Page, Request

from benchmarks.replay import CALLBACK, chromium, new_page
from benchmarks.servers import Server, massproj_serve
from benchmarks.timing import Figure, percentile_95
from projection_engine.files import APP_ROOT

MOVES, WARM_UP, LOADS = 40, 3, 5
PARTS = 6  # the sentence, four charts and the map's hover labels
VIEWS = {
    "the state": "",
    "a town": "&place=town:worcester",
    "a town's school ages in 2033": "&place=town:worcester&ages=5-17&year=2033",
}
UNITS = {
    "reruns": "",
    "requests": "",
    "server CPU": "ms",
    "answers, compressed": "KB",
    "answers, uncompressed": "KB",
    "sent": "KB",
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
    // The map's colors may change in place, before the redraw that brings its hover labels.
    plot.on("plotly_afterplot", () => stamp(name === "map" ? "below map" : name));
    if (name !== "map") continue;
    const shading = { attributeFilter: ["fill"], subtree: true };
    new MutationObserver(() => "map" in window.times || stamp("map"))
      .observe(plot.querySelector(".choroplethlayer"), shading);
  }
}"""


def move_slider(page: Page, move: int) -> dict[str, float]:
    """Return the milliseconds to each part's repaint. No position repeats, so none is cached."""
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


def _figure(work: str, values: Sequence[float], unit: str) -> Figure:
    """Return this checkout's figure, `values[0]`, beside the other's if there is one."""
    ours, *others = values
    beside = (f"{ours / other:.2f} times the other's {other:.4g}" for other in others if other)
    return Figure(work, ours, unit, "".join(beside))


def _checkouts(other: Path | None) -> list[Path]:
    return [APP_ROOT, other] if other else [APP_ROOT]


class Visitor:
    """Moves a slider on one server's front page, and records what each move costs."""

    def __init__(self, page: Page, server: Server, tally: Path, query: str) -> None:
        self.page, self.process, self.tally = page, psutil.Process(server.pid), tally
        self.costs: dict[str, list[float]] = defaultdict(list)
        self.requests: list[Request] = []
        page.on("requestfinished", lambda request: self.requests.append(request))  # noqa: PLW0108
        page.goto(f"{server.url}?v=1{query}")
        page.locator("#components .bars").first.wait_for()
        page.wait_for_load_state("networkidle")
        # Only the panel scrolls, so the same charts stay on screen.
        page.locator("#assumption-immigration").evaluate(
            "row => row.closest('.assumptions').scrollBy(0, row.getBoundingClientRect().y - 450)"
        )
        page.evaluate(STOPWATCH)

    def move(self, number: int) -> None:
        self.requests.clear()
        cpu, reruns = sum(self.process.cpu_times()[:2]), self.tally.stat().st_size
        times = move_slider(self.page, number)
        if number < WARM_UP:
            return
        calls = [request for request in self.requests if CALLBACK in request.url]
        for name, cost in {
            "the sentence": times["answer"],
            "all on screen": max(ms for part, ms in times.items() if not part.startswith("below")),
            "every chart": max(times.values()),
            "reruns": self.tally.stat().st_size - reruns,
            "requests": len(calls),
            "server CPU": 1000 * (sum(self.process.cpu_times()[:2]) - cpu),
            "answers, compressed": sum(call.sizes()["responseBodySize"] for call in calls) / 1000,
            "answers, uncompressed": sum(map(_answer_bytes, calls)) / 1000,
            "sent": sum(len(call.post_data_buffer or b"") for call in calls) / 1000,
        }.items():
            self.costs[name].append(cost)


def _answer_bytes(request: Request) -> int:
    response = request.response()
    return len(response.body()) if response and response.status == 200 else 0


def slider(other: Path | None = None) -> Iterator[Figure]:
    """Measure the time, requests and bytes of a slider move, for each view."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        servers = {
            folder / str(at): stack.enter_context(massproj_serve(checkout, folder / str(at)))
            for at, checkout in enumerate(_checkouts(other))
        }
        browser = stack.enter_context(chromium())
        for view, query in VIEWS.items():
            visitors = [Visitor(new_page(browser), s, tally, query) for tally, s in servers.items()]
            for number in range(WARM_UP + MOVES):
                for visitor in visitors:
                    visitor.move(number)
            for name in ("the sentence", "all on screen", "every chart"):
                slowest = [percentile_95(visitor.costs[name]) for visitor in visitors]
                yield _figure(f"Slider for {view}: {name}, 95th percentile", slowest, "ms")
            for name, unit in UNITS.items():
                means = [statistics.mean(visitor.costs[name]) for visitor in visitors]
                yield _figure(f"Slider for {view}: {name}, mean", means, unit)
            for visitor in visitors:
                visitor.page.close()


def _load(server: Server) -> tuple[float, float]:
    """Return a new browser's seconds until the map is drawn, and the MB that it fetches in all."""
    with chromium() as browser:
        page = new_page(browser)
        page.add_init_script(FIRST_DRAWN)
        page.goto(server.url)
        page.wait_for_function("() => window.drawnAt", polling=500)
        page.locator("#components .bars").first.wait_for()
        page.wait_for_load_state("networkidle")
        size = "performance.getEntries().reduce((n, e) => n + (e.transferSize ?? 0), 0)"
        return page.evaluate("window.drawnAt") / 1000, page.evaluate(size) / 1e6


def first_load(other: Path | None = None) -> Iterator[Figure]:
    """Measure a first page load. A server's first visitor also waits for compression."""
    with ExitStack() as stack:
        servers = [stack.enter_context(massproj_serve(checkout)) for checkout in _checkouts(other)]
        first, *turns = ([_load(server) for server in servers] for _ in range(1 + LOADS))
    medians = [statistics.median(s for s, _ in loads) for loads in zip(*turns, strict=True)]
    yield _figure("First page load, until the map is drawn", medians, "s")
    yield _figure("The same, for a server's first visitor", [s for s, _ in first], "s")
    yield _figure("First page load, transferred", [size for _, size in turns[-1]], "MB")
