// Typing in an open dropdown filters it. Dash alone leaves the focus on the chosen option.
(() => {
  const browsed = new WeakSet();
  const listOf = (target) => target.closest?.(".dash-dropdown-content");
  const toSearch = (list) => list.querySelector("input[type=search]")?.focus({ preventScroll: true });

  document.addEventListener("focusin", ({ target }) => {
    const list = listOf(target);
    if (list && !browsed.has(list)) queueMicrotask(() => toSearch(list));
  });

  function follow(event) {
    const { target, key = "", ctrlKey, metaKey } = event;
    // Not a space, which chooses the option that has the focus.
    const isText = /^(\S|Backspace)$/u.test(key) && !ctrlKey && !metaKey;
    // A quick typist's keys reach the button before the focus has left it.
    const isEarly = isText && target.matches?.('button.dash-dropdown[aria-expanded="true"]');
    const list = isEarly ? document.querySelector(".dash-dropdown-content") : listOf(target);
    if (!list) return;
    if (isEarly) event.stopPropagation();
    else if (!isText) browsed.add(list);
    if (isText) toSearch(list);
  }
  document.addEventListener("pointerdown", follow, true);
  document.addEventListener("keydown", follow, true);

  // Dash opens on Enter's release, which would reopen the list that its press has just closed.
  let pressedOn;
  document.addEventListener("keydown", (event) => event.repeat || (pressedOn = event.target), true);
  document.addEventListener(
    "keyup",
    (event) => {
      const isButton = event.target.matches?.("button.dash-dropdown");
      if (event.key === "Enter" && isButton && pressedOn !== event.target) event.stopPropagation();
    },
    true,
  );
})();
