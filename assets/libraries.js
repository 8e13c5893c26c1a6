// Runs the two large libraries (callbacks/hosting/bundles.py) once they have something to draw.
(() => {
  const load = (link) =>
    new Promise((onload, onerror) => {
      const src = document.getElementById(link).href;
      document.body.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    });

  let grid;
  const loadGrid = () => (grid ??= load("grid-script"));

  // Plotly would fetch a map's shapes only as it came to draw them, so the map would show last.
  function fetchShapes(strokes) {
    const shapes = (window.PlotlyGeoAssets ??= { topojson: {} });
    const keep = async (address, store, key) => {
      const response = await fetch(address);
      if (response.ok) store[key] = await response.json();
    };
    const traces = strokes.flatMap(({ props }) => props.figure?.data ?? []);
    const addresses = [...new Set(traces.flatMap((trace) => trace.geojson ?? []))];
    if (addresses.length === 0) return;
    return Promise.allSettled([
      keep("assets/topojson/world_110m.json", shapes.topojson, "world_110m"),
      ...addresses.map((address) => keep(address, shapes, address)),
    ]);
  }

  const drawingOf = (plot) => plot.querySelector(".main-svg");

  // Dash has each new chart resized, and Plotly redraws it even if it fits already.
  function skipIdleResizes({ Plots }) {
    const { resize } = Plots;
    Plots.resize = async (plot) => {
      const { width, height } = drawingOf(plot)?.getBoundingClientRect() ?? {};
      const fits = Math.abs(width - plot.clientWidth) <= 1 && Math.abs(height - plot.clientHeight) <= 1;
      return fits ? plot : resize(plot);
    };
  }

  // Dash would draw all of a new page's charts before the browser could show any.
  function drawInSightFirst(Plotly) {
    const { react } = Plotly;
    Plotly.react = async (plot, ...figure) => {
      if (!drawingOf(plot) && plot.getBoundingClientRect().top > window.innerHeight) {
        await new Promise((resolve) => window.massproj.whenShown(resolve));
        // Told that it was done, Dash would go on to the next figure of a chart that has gone.
        if (!plot.isConnected) return new Promise(() => {});
      }
      return react(plot, ...figure);
    };
  }

  const firstPainting = new Promise((resolve) => {
    document.addEventListener("painted", ({ detail }) => resolve(detail), { once: true });
  });

  async function loadPlotly() {
    const { strokes } = await firstPainting;
    await Promise.all([fetchShapes(strokes), load("plotly-script")]);
    skipIdleResizes(window.Plotly);
    drawInSightFirst(window.Plotly);
  }

  // Dash's first chart awaits this, and the library then takes its place. Run any sooner, it would
  // hold up the sentence and draw every chart twice, the first time blank.
  window.Plotly = { then: (resolve, reject) => loadPlotly().then(resolve, reject) };

  window.massproj = { ...window.massproj, loadGrid };
})();
