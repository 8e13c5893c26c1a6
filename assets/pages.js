// The small clientside callbacks of single pages.
window.dash_clientside = window.dash_clientside || {};

// For callbacks/pages/areas.py.
window.dash_clientside.areas = {
  // A text area has no `debounce`. Dash drops this answer if more is typed before it comes.
  afterPause: (text) => new Promise((resolve) => setTimeout(resolve, 300, text ?? "")),

  // The list changes here and not on the server, so that quick clicks all count.
  toggle(click, text, read) {
    if (!click) throw window.dash_clientside.PreventUpdate;
    const town = click.points[0].customdata;
    const typed = (text ?? "").split("\n").filter((line) => line.trim());
    const lines = read && read.text === text ? read.towns : typed;
    const others = lines.filter((line) => line.trim().toLowerCase() !== town.toLowerCase());
    // The click is cleared so that a second one on the same town counts.
    return [(others.length < lines.length ? others : [...lines, town]).join("\n"), null];
  },

  // The buttons of the list are about to be redrawn, which would drop the keyboard's focus.
  focusForm(clicks) {
    if (clicks.some(Boolean)) document.getElementById("area-name").focus();
  },
};

// For callbacks/pages/population.py.
window.dash_clientside.population = {
  // Each step starts from the year on screen, so a slow server is never flooded.
  play(clicks, _ticks, isPaused, shown, years) {
    const { no_update: same, callback_context: context } = window.dash_clientside;
    const [first, last] = [years[0].value, years.at(-1).value];
    const next = shown && shown.year < Number(last) ? String(shown.year + 1) : null;
    const pressed = Boolean(clicks) && context.triggered_id === "play";
    if (pressed && isPaused) return [false, "Pause", next ?? first];
    if (isPaused) return [same, same, same];
    return pressed || !clicks || !next ? [true, "Play", same] : [same, same, next];
  },

  stopOnLeaving: (_path, isPaused) => (isPaused ? window.dash_clientside.no_update : true),

  // On a narrow screen the open drawer would cover the headline, which is what the sliders change.
  drawer(clicks) {
    if (clicks % 2) document.querySelector("h1").scrollIntoView();
    return String(clicks % 2 === 1);
  },
};

// For callbacks/pages/scenario.py.
(() => {
  // Dash also calls these when a button has only just appeared, and then it has no clicks.
  const focusOn = (id) => () => {
    const { triggered } = window.dash_clientside.callback_context;
    if (triggered.some(({ value }) => value)) document.getElementById(id).focus();
  };

  window.dash_clientside.scenario = {
    focusList: focusOn("scenario-list-title"),
    focusForm: focusOn("change-title"),
    focusSearch: focusOn("change-search"),
  };
})();
