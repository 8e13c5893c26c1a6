// Clientside callbacks of callbacks/pages/scenario.py.
(() => {
  // Dash also calls these when a button has only just appeared, and then it has no clicks.
  const focusOn = (id) => () => {
    const { triggered } = window.dash_clientside.callback_context;
    if (triggered.some(({ value }) => value)) document.getElementById(id).focus();
  };

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.scenario = {
    focusList: focusOn("scenario-list-title"),
    focusForm: focusOn("change-title"),
    focusSearch: focusOn("change-search"),
  };
})();
