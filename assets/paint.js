// Applies the server's painting (layouts/painting.py) to the page.
(() => {
  const { stringify } = JSON;
  const painted = new WeakMap();
  const watched = new WeakSet();
  let strokes = [];

  const elementOf = (id) => document.getElementById(window.dash_component_api.stringifyId(id));

  function isOffScreen({ id, props }) {
    const shown = elementOf(id) ?? elementOf(`${id}-plain`);
    const box = (props.figure || props.rowData) && shown?.getBoundingClientRect();
    const middle = box && (box.top + box.bottom) / 2;
    return middle < 0 || middle > window.innerHeight;
  }

  // For an id that it does not know, Dash throws, or if the id is an object gives the whole layout.
  function isMounted(id) {
    const { getLayout, stringifyId } = window.dash_component_api;
    try {
      return stringifyId(getLayout(id).props.id) === stringifyId(id);
    } catch {
      return false;
    }
  }

  // Stands in for a grid that has not loaded, so that prints and captures hold its numbers.
  function showPlainTable(id, { columnDefs, rowData }) {
    const table = document.createElement("table");
    const addRow = (tag, textOf) => {
      const row = table.insertRow();
      for (const column of columnDefs) {
        const cell = row.appendChild(document.createElement(tag));
        cell.textContent = textOf(column);
        cell.className = column.type ?? "";
      }
    };
    addRow("th", (column) => column.headerName);
    const formats = new Map(columnDefs.map((c) => [c.field, new Intl.NumberFormat("en-US", c.context)]));
    for (const data of rowData) {
      addRow("td", ({ field, type }) =>
        type && typeof data[field] === "number" ? formats.get(field).format(data[field]) : data[field],
      );
    }
    elementOf(`${id}-plain`)?.replaceChildren(table);
  }

  function apply({ id, props }) {
    if (!isMounted(id)) return props.rowData && showPlainTable(id, props);
    // Redrawing a figure is most of a repaint's cost, so skip whatever is unchanged.
    const element = elementOf(id);
    const text = stringify(props);
    if (element && painted.get(element) === text) return;
    if (element) painted.set(element, text);
    if (element) window.massproj.noteDrawn(element, props.figure);
    window.dash_clientside.set_props(id, props);
  }

  async function mount(holder) {
    await window.massproj.loadGrid();
    if (!holder.isConnected) return;
    const component = JSON.parse(holder.dataset.lazy);
    Object.assign(component.props, strokes.find(({ id }) => id === component.props.id)?.props);
    window.dash_clientside.set_props(holder.id, { children: component });
  }

  const inSight = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        inSight.unobserve(target);
        mount(target);
      }
    },
    { rootMargin: "150px" },
  );

  // The wait starts at the next frame, or a slow repaint would use it up before it shows.
  function whenShown(next) {
    const wait = () => setTimeout(next, 140);
    if (document.hidden) wait();
    else requestAnimationFrame(wait);
  }

  function paint(painting) {
    if (!painting) return;
    document.title = painting.title;
    strokes = painting.strokes.map(window.massproj.narrowed);
    // Charts and tables that are mostly out of sight wait until the rest is on screen.
    // So does Plotly's own redrawing of a map whose new colors already show.
    const isRecolored = ({ id, props }) => window.massproj.recolor(elementOf(id), props.figure);
    const offScreen = strokes.filter(isOffScreen);
    const later = strokes.filter((stroke) => isRecolored(stroke) || offScreen.includes(stroke));
    strokes.filter((stroke) => !later.includes(stroke)).forEach(apply);
    // What an action paints may repeat what it painted before, over what the visitor typed since.
    for (const { id, props } of painting.once) {
      if (!isMounted(id)) continue;
      painted.delete(elementOf(id));
      window.massproj.noteDrawn(elementOf(id), props.figure);
      window.dash_clientside.set_props(id, props);
    }
    const own = strokes;
    whenShown(() => own === strokes && later.forEach(apply));
    for (const holder of document.querySelectorAll("[data-lazy]")) {
      if (!watched.has(holder)) inSight.observe(holder);
      watched.add(holder);
    }
    document.dispatchEvent(new CustomEvent("painted", { detail: painting }));
  }

  window.massproj = { ...window.massproj, whenShown };
  window.dash_clientside = { ...window.dash_clientside, massproj: { paint } };
})();
