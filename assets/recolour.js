// Shades a map's shapes in place, many times faster than Plotly redraws them (see paint.js).
(() => {
  const drawn = new WeakMap();
  const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

  // All but the values, and which of them are missing.
  const frameOf = (figure) =>
    JSON.stringify(figure, (key, value) => {
      if (key === "z") return value.map((z) => z === null);
      return key === "text" && Array.isArray(value) ? undefined : value;
    });

  function colorOf(z, { zmin, zmax, colorscale }) {
    const at = Math.min(Math.max((z - zmin) / (zmax - zmin), 0), 1);
    const upper = Math.max(colorscale.findIndex(([stop]) => stop >= at), 1);
    const [[from, low], [to, high]] = colorscale.slice(upper - 1, upper + 1);
    const [share, ends] = [(at - from) / (to - from), channels(high)];
    return `rgb(${channels(low).map((start, i) => Math.round(start + share * (ends[i] - start)))})`;
  }

  const shadedLayer = (figure) => figure?.data.findIndex((t) => t.type === "choropleth" && t.zmax > t.zmin);

  function noteDrawn(element, figure) {
    if (shadedLayer(figure) >= 0) drawn.set(element, frameOf(figure));
    else if (figure) drawn.delete(element);
  }

  // Says whether it could: only the values may differ from those of the figure last drawn.
  function recolor(element, figure) {
    if (!figure || !drawn.has(element) || drawn.get(element) !== frameOf(figure)) return false;
    const layer = shadedLayer(figure);
    const trace = figure.data[layer];
    const values = new Map(trace.locations.map((place, at) => [place, trace.z[at]]));
    const shapes = element.querySelectorAll(".trace.choropleth")[layer]?.children ?? [];
    for (const shape of shapes) {
      const z = values.get(shape.__data__.loc);
      if (typeof z === "number") shape.setAttribute("fill", colorOf(z, trace));
    }
    return shapes.length > 0;
  }

  window.massproj = { ...window.massproj, noteDrawn, recolor };
})();
