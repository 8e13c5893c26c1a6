// Remembers each state of the open scenarios that the Undo button is painted with.
(() => {
  const earlier = [];
  const restoring = new Set();
  let now;

  function follow() {
    const button = document.getElementById("scenario-undo");
    if (!button?.dataset.scenarios) return;
    const state = { ...button.dataset };
    // An earlier change may name an area that has since been renamed or deleted.
    if (now?.areas !== state.areas) earlier.length = 0;
    else if (now.scenarios !== state.scenarios && !restoring.delete(state.scenarios)) {
      earlier.push(now);
      restoring.clear();
    }
    now = state;
    // Unlike `disabled`, this leaves the keyboard's focus where it is.
    button.setAttribute("aria-disabled", earlier.length === 0);
  }

  const painted = { subtree: true, attributeFilter: ["data-scenarios", "data-slot", "data-areas"] };
  new MutationObserver(follow).observe(document.body, { ...painted, childList: true });

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "scenario-undo" || earlier.length === 0) return;
    const { scenarios, slot } = earlier.pop();
    restoring.add(scenarios);
    window.massproj.act("restore_scenarios", { scenarios: JSON.parse(scenarios), slot: +slot });
  });
})();
