// The frame around every page: Copy link, the notice, and word of a slow or lost server.
(() => {
  const SLOW_MS = 1000;
  const WORKING = "Working…";
  const toast = () => document.getElementById("toast");
  let fading;

  // A message with no lifetime stays until the next one, or the server's next answer.
  function say(text, seconds = 6) {
    clearTimeout(fading);
    toast().textContent = text;
    toast().toggleAttribute("data-lasting", !seconds);
    if (seconds) fading = setTimeout(() => (toast().textContent = ""), seconds * 1000);
  }

  async function copy(address, what) {
    const text = new URL(address, window.location.href).href;
    const hasUpload = document.getElementById("upload-banner").hasChildNodes();
    const caution = hasUpload ? " It does not carry your upload: send the file too." : "";
    try {
      await navigator.clipboard.writeText(text);
      say(`${what} copied.${caution}`);
    } catch {
      // Browsers keep the clipboard from a site that is not on HTTPS.
      window.prompt(`${what} to copy.${caution}`, text);
    }
  }

  document.addEventListener("click", (event) => {
    const pressed = event.target.closest?.("#copy-link, [data-copy], .dismiss, .skip, .print");
    if (!pressed) return;
    // The link is that of the screen, which a damaged address is not.
    if (pressed.id === "copy-link") return copy(pressed.dataset.query ?? "", "Link");
    if (pressed.dataset.copy) return copy(pressed.dataset.copy, "Address");
    if (pressed.matches(".print")) return window.print();
    event.preventDefault();
    if (pressed.matches(".dismiss")) window.dash_clientside.set_props("notice", { children: [] });
    document.querySelector("main").focus({ preventScroll: pressed.matches(".dismiss") });
  });

  // Dash puts a dropdown's tab stop on an input that screen readers cannot see: use its button.
  new MutationObserver(() => {
    for (const input of document.querySelectorAll('.dash-dropdown-focus-target[tabindex="0"]')) {
      input.tabIndex = -1;
      input.closest(".dash-dropdown-wrapper").querySelector("button.dash-dropdown").tabIndex = 0;
    }
  }).observe(document.body, { childList: true, subtree: true, attributeFilter: ["tabindex"] });

  // Dash reports a failed request only to the console.
  const send = window.fetch;
  window.fetch = async (address, ...rest) => {
    if (!String(address).includes("_dash-update-component")) return send(address, ...rest);
    const slow = setTimeout(() => toast().textContent || say(WORKING, 0), SLOW_MS);
    const stale = "The figures on screen do not include your last change.";
    try {
      const response = await send(address, ...rest);
      if (response.status === 413) say(`That is too much text to send. ${stale}`, 0);
      else if (!response.ok) say(`The server could not do that. ${stale}`, 0);
      else if (toast().hasAttribute("data-lasting")) say("");
      return response;
    } catch (error) {
      if (error.name !== "AbortError") say(`The server cannot be reached. ${stale}`, 0);
      throw error;
    } finally {
      clearTimeout(slow);
    }
  };

  window.massproj = { ...window.massproj, say };
})();
