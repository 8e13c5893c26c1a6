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
