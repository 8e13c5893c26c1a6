// Enter in a form's box presses its button, and a button can send the focus on to its next step.
document.addEventListener("keydown", ({ key, target, isComposing }) => {
  if (key !== "Enter" || isComposing || !target.matches(".text-field input")) return;
  target.closest(".form")?.querySelector(".submit").click();
});

document.addEventListener("click", ({ target }) => {
  const id = target.closest?.("[data-focus]")?.dataset.focus;
  const deadline = performance.now() + 10000;
  // The next step may be on a page that has yet to be painted.
  (function arrive() {
    const next = id && document.getElementById(id);
    if (next?.offsetParent) {
      next.focus({ preventScroll: true });
      next.scrollIntoView({ block: "nearest" });
    } else if (id && performance.now() < deadline) requestAnimationFrame(arrive);
  })();
});
