// Clientside callbacks of callbacks/pages/population.py.
window.dash_clientside = window.dash_clientside || {};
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
