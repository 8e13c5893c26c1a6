// On a narrow screen the assumptions are a drawer at the foot of the window; this works its handle.
document.addEventListener("click", ({ target }) => {
  const handle = target.closest(".drawer-handle");
  handle?.setAttribute("aria-expanded", handle.getAttribute("aria-expanded") !== "true");
});
