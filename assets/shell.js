// The frame around every page: Copy link, the notice and the toast.
(() => {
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

  window.massproj = { ...window.massproj, say };
})();
