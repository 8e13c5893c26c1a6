// Runs the list of usual age bands and the play button (layouts/components/fields.py).
(() => {
  const FRAME_MS = 250;
  const control = (name) => ({ control: "parameter", name });
  const choose = (name, value) => window.dash_clientside.set_props(control(name), { value });
  const shownYear = () => Number(window.dash_component_api.getLayout(control("year")).props.value);
  let playing = null;
  let timer;

  function showBand() {
    const menu = document.querySelector(".usual-ages");
    const typed = menu && document.querySelector(".field-ages input")?.value;
    if (typed) menu.value = [...menu.options].some(({ value }) => value === typed) ? typed : "";
  }

  function stop() {
    clearTimeout(timer);
    delete history.pushState;
    if (playing) playing.textContent = "Play";
    playing = null;
  }

  function play(button) {
    playing = button;
    button.textContent = "Pause";
    document.querySelector(".chart")?.scrollIntoView({ block: "nearest" });
    const year = shownYear();
    choose("year", year < Number(button.dataset.last) ? String(year + 1) : button.dataset.first);
  }

  // Each year waits for the one before to be painted, so a slow server is never flooded.
  document.addEventListener("painted", () => {
    if (!playing) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (!playing.isConnected || shownYear() >= Number(playing.dataset.last)) return stop();
      // The whole run is one step of the Back button, not one for each year.
      history.pushState = history.replaceState;
      choose("year", String(shownYear() + 1));
    }, FRAME_MS);
  });

  document.addEventListener("change", ({ target }) => {
    if (target.matches(".usual-ages")) choose("ages", target.value);
  });
  document.addEventListener(
    "click",
    ({ target }) => (target.matches(".play") && !playing ? play(target) : stop()),
    true,
  );
  document.addEventListener("keydown", ({ key }) => key === "Escape" && stop());
  window.addEventListener("popstate", stop);
  new MutationObserver(showBand).observe(document.body, { attributeFilter: ["value"], subtree: true });
})();
