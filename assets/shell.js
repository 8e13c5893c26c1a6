// Clientside callbacks of callbacks/shell.py.
let lastPlace = null;

window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.shell = {
  pageLinks: (query, ids) => ids.map(({ page }) => `./${page}${query ?? ""}`),

  title(about) {
    if (about) document.title = about.title;
  },

  dismiss(clicks) {
    if (!clicks.some(Boolean)) return window.dash_clientside.no_update;
    document.querySelector("main").focus({ preventScroll: true });
    return [];
  },

  // The button opens and closes the menu, and going to a page closes it.
  menu(_clicks, _path, isOpen) {
    const pressed = window.dash_clientside.callback_context.triggered_id === "menu";
    return String(pressed && isOpen !== "true");
  },

  // On a phone, choosing a place would change an answer that has been scrolled out of sight.
  showAnswer(query) {
    const place = new URLSearchParams(query).get("place");
    if (place !== lastPlace && window.innerWidth <= 760) window.scrollTo(0, 0);
    lastPlace = place;
  },

  clearSearch: (_search, typed) => (typed ? "" : window.dash_clientside.no_update),

  // Unlike `disabled`, `aria-disabled` leaves the keyboard's focus on the button.
  nothingToUndo: (history) => String((history ?? []).length < 2),
};

// A slider's tooltip.
window.dccFunctions = { percent: (scale) => `${Math.round(100 * scale)}%` };

// Dash reports a failed request only to the console, which would leave old figures unmarked.
new PerformanceObserver((list) => {
  for (const { name, responseStatus: status } of list.getEntries()) {
    if (!name.includes("_dash-update-component") || status === undefined) continue;
    const cause = status === 413 ? "That is too much to send." : "The server did not answer.";
    document.getElementById("connection").textContent =
      status >= 200 && status < 400 ? "" : `${cause} The figures on screen do not include your last change.`;
  }
}).observe({ type: "resource" });
