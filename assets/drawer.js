// On a narrow screen the assumptions are a drawer at the foot of the window; this works its handle.
document.addEventListener("click", ({ target }) => {
  const handle = target.closest(".drawer-handle");
  if (!handle) return;
  const opens = handle.getAttribute("aria-expanded") !== "true";
  handle.setAttribute("aria-expanded", opens);
  // The open drawer would cover the end of the headline, which is what the sliders change.
  const spare = document.querySelector("h1").getBoundingClientRect().top - 12;
  if (opens && spare > 0) window.scrollBy(0, spare);
});
