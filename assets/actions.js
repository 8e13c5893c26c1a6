// Sends a press of any button that names an action (layouts/components/buttons.py) to the server.
(() => {
  let presses = 0;

  function act(name, argument = null) {
    // The count makes a second press of the same button a new value.
    window.dash_clientside.set_props("action", { data: { name, argument, count: ++presses } });
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("[data-action]");
    if (button) act(button.dataset.action, JSON.parse(button.dataset.argument));
  });

  window.massproj = { ...window.massproj, act };
})();
