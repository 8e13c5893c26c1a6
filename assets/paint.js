// Applies the server's painting (layouts/painting.py) to the page.
(() => {
  const { stringify } = JSON;
  const painted = new WeakMap();
  const watched = new WeakSet();
  let strokes = [];
  let timer;

  const elementOf = (id) => document.getElementById(window.dash_component_api.stringifyId(id));

  function isOffScreen({ id, props }) {
    const box = (props.figure || props.rowData) && elementOf(id)?.getBoundingClientRect();
    const middle = box && (box.top + box.bottom) / 2;
    return middle < 0 || middle > window.innerHeight;
  }

  function isMounted(id) {
    try {
      return Boolean(window.dash_component_api.getLayout(id));
    } catch {
      return false; // Dash throws for an id that it does not know.
    }
  }

  function apply({ id, props }) {
    if (!isMounted(id)) return;
    // Redrawing a figure is most of a repaint's cost, so skip whatever is unchanged.
    const element = elementOf(id);
    const text = stringify(props);
    if (element && painted.get(element) === text) return;
    if (element) painted.set(element, text);
    window.dash_clientside.set_props(id, props);
  }

  function mount(holder) {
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

  function paint(painting) {
    if (!painting) return;
    document.title = painting.title;
    strokes = painting.strokes;
    // Charts and tables that are mostly out of sight wait until the rest is on screen.
    const later = strokes.filter(isOffScreen);
    strokes.filter((stroke) => !later.includes(stroke)).forEach(apply);
    clearTimeout(timer);
    timer = setTimeout(() => later.forEach(apply), 120);
    for (const holder of document.querySelectorAll("[data-lazy]")) {
      if (!watched.has(holder)) inSight.observe(holder);
      watched.add(holder);
    }
  }

  window.dash_clientside = { ...window.dash_clientside, massproj: { paint } };
})();
