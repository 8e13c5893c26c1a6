// What runs on every page: the clientside callbacks of callbacks/shell.py, and controls' labels.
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

// Dash's controls take no accessible name, so give each the label of its field.
(() => {
  function label() {
    for (const field of document.querySelectorAll(".field")) {
      const name = field.querySelector(".field-label").textContent;
      const slider = field.querySelector("[role=slider]");
      slider?.setAttribute("aria-label", name);
      slider?.setAttribute("aria-valuetext", field.querySelector(".readout").textContent);
      field.querySelector("input[type=number]")?.setAttribute("aria-label", name);
      // Dash wraps each radio button and check box in a list option, which hides it from screen readers.
      const segments = field.querySelector(".segments, .radio-list, .toggles");
      segments?.setAttribute("aria-label", name);
      segments?.setAttribute("role", segments.matches(".toggles") ? "group" : "radiogroup");
      for (const option of segments?.querySelectorAll("[role=option]") ?? []) {
        option.removeAttribute("role");
      }
      for (const option of segments?.querySelectorAll("[aria-selected]") ?? []) {
        option.removeAttribute("aria-selected");
      }

      const dropdown = field.querySelector("button.dash-dropdown");
      // Dash puts a dropdown's tab stop on an input that screen readers cannot see.
      const hidden = field.querySelector('.dash-dropdown-focus-target[tabindex="0"]');
      if (hidden) [hidden.tabIndex, dropdown.tabIndex] = [-1, 0];
      dropdown?.removeAttribute("aria-labelledby");
      dropdown?.setAttribute("aria-label", `${name}: ${dropdown.textContent}`);
    }
  }

  const changes = { childList: true, characterData: true, attributeFilter: ["aria-selected", "tabindex"], subtree: true };
  new MutationObserver(label).observe(document.body, changes);
})();
