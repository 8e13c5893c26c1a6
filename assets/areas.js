// Keeps the list of an area's towns and its map in step (layouts/pages/areas.py).
(() => {
  const LIST = { field: "area-towns" };
  const listening = new WeakSet();
  let timer;

  function preview(wait) {
    clearTimeout(timer);
    timer = setTimeout(() => window.massproj.act("preview_area"), wait);
  }

  // The list changes here and not on the server, so that quick clicks all count.
  function toggle(town, read) {
    const text = window.dash_component_api.getLayout(LIST).props.value ?? "";
    const lines = read?.text === text ? read.towns : text.split("\n").filter((line) => line.trim());
    const others = lines.filter((line) => line.trim().toLowerCase() !== town.toLowerCase());
    const value = (others.length < lines.length ? others : [...lines, town]).join("\n");
    window.dash_clientside.set_props(LIST, { value });
    preview(50);
  }

  document.addEventListener("pointerover", ({ target }) => {
    const map = target.closest?.("#area-map .js-plotly-plot");
    if (!map?.on || listening.has(map)) return;
    listening.add(map);
    map.on("plotly_click", ({ points }) => toggle(points[0].customdata, map.layout.meta));
  });

  document.addEventListener("input", ({ target }) => {
    if (target.matches(".area-form textarea")) preview(500);
  });

  document.addEventListener("click", ({ target }) => {
    const pressed = target.closest?.("[data-action], a");
    // A late preview would overtake the press.
    if (pressed) clearTimeout(timer);
    if (["edit_area", "delete_area"].includes(pressed?.dataset.action)) {
      document.querySelector(".area-form input").focus();
    }
  });
})();
