// Clientside callbacks of callbacks/pages/areas.py.
window.dash_clientside = window.dash_clientside || {};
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
