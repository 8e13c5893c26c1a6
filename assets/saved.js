// Clientside callbacks of callbacks/pages/share.py, which keep scenarios in the browser.
(() => {
  const KEY = "massproj-scenarios"; // the id of the dcc.Store
  const OLD_KEY = "massproj.scenarios"; // massproj 0.1 used it, but a Dash id cannot hold a dot
  const VERSION = 1;
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const keyOf = (entry) => `${entry.at} ${entry.scenario.name}`;

  function stopUnless(condition) {
    if (!condition) throw window.dash_clientside.PreventUpdate;
  }

  // Returns { saved } or { problem }. It reads the text itself, since a Store takes text that it
  // cannot parse for nothing, and would write over it. The old key is never written: its
  // scenarios move to the Store with the first change.
  function read() {
    const text = localStorage.getItem(KEY) ?? localStorage.getItem(OLD_KEY);
    let kept;
    try {
      kept = JSON.parse(text) ?? { version: VERSION, saved: [] };
    } catch {
      kept = {};
    }
    if (kept.version > VERSION) {
      return { problem: "A newer massproj saved the scenarios in this browser. They are untouched." };
    }
    const isEntry = (entry) => typeof entry?.scenario?.name === "string";
    if (kept.version !== VERSION || !Array.isArray(kept.saved) || !kept.saved.every(isEntry)) {
      return { problem: "This browser’s saved scenarios cannot be read. Download a file instead." };
    }
    return { saved: kept.saved };
  }

  // Returns the outputs of a change: the Store's data, the message, and any others.
  function change(edit, message, ...others) {
    const { no_update } = window.dash_clientside;
    const refusal = (reason) => [no_update, reason, ...others.map(() => no_update)];
    const { saved, problem } = read();
    if (problem) return refusal(problem);
    const data = { version: VERSION, saved: edit(saved) };
    try {
      localStorage.setItem(KEY, JSON.stringify(data)); // a Store cannot report that there is no room
    } catch {
      return refusal("This browser’s storage is full or turned off. Download a file instead.");
    }
    return [data, message, ...others];
  }

  function chosenEntry(clicks, key) {
    const entry = read().saved?.find((each) => keyOf(each) === key);
    stopUnless(clicks && entry);
    return entry;
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.saved = {
    list(_data, deleted) {
      const { saved = [], problem } = read();
      const when = ({ at }) => new Date(at).toLocaleString("en-US", { dateStyle: "medium", timeStyle: "short" });
      const options = saved.map((entry) => ({ label: `${entry.scenario.name} (${when(entry)})`, value: keyOf(entry) }));
      const note = problem ?? (saved.length ? "" : "Nothing is saved yet.");
      // The buttons stay after the last Undo or Delete, so that they keep the keyboard's focus.
      return [options, options[0]?.value ?? null, note, !saved.length && !deleted, String(!deleted?.length)];
    },

    save(clicks, submits, typed, current, { nameLength }) {
      stopUnless((clicks || submits) && current);
      const name = (typed ?? "").replace(/\s+/g, " ").trim() || current.name;
      if ([...name].length > nameLength) {
        return [window.dash_clientside.no_update, `Not saved: a name may have ${nameLength} characters.`];
      }
      const entry = { at: new Date().toISOString(), scenario: { ...current, name } };
      const add = (saved) => [entry, ...saved.filter(({ scenario }) => !same(scenario, entry.scenario))];
      return change(add, `Saved “${name}” in this browser.`);
    },

    remove(clicks, deleted, key) {
      const entry = chosenEntry(clicks, key);
      const drop = (saved) => saved.filter((other) => !same(other, entry));
      return change(drop, `Deleted “${entry.scenario.name}”.`, [entry, ...(deleted ?? [])]);
    },

    restore(clicks, deleted) {
      const [entry, ...rest] = deleted ?? [];
      stopUnless(clicks && entry);
      return change((saved) => [entry, ...saved], `Restored “${entry.scenario.name}”.`, rest);
    },

    open: (clicks, key) => ({ saved: chosenEntry(clicks, key).scenario }),

    // Too large a file stays here. The Upload is emptied, so that the same file can be chosen again.
    openFile(contents, name, { fileBytes }) {
      stopUnless(contents);
      const base64 = contents.split(",")[1] ?? "";
      const size = atob(base64).length;
      return [{ name, size, base64: size > fileBytes ? "" : base64 }, null];
    },
  };
})();
