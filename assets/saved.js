// Scenarios kept in the browser, and the upload of one (layouts/pages/share.py).
(() => {
  const KEY = "massproj.scenarios";
  const VERSION = 1;
  const LONGEST_NAME = 120;
  const say = (text) => window.massproj.say(text);
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  let deleted = [];

  // Throws a message fit to show. What cannot be read is never written over.
  function read() {
    let kept;
    try {
      kept = JSON.parse(window.localStorage.getItem(KEY)) ?? { version: VERSION, saved: [] };
    } catch {
      kept = {};
    }
    if (kept.version > VERSION) {
      throw new Error("A newer massproj saved the scenarios in this browser. They are untouched.");
    }
    const isEntry = (entry) => typeof entry?.scenario?.name === "string";
    if (kept.version !== VERSION || !Array.isArray(kept.saved) || !kept.saved.every(isEntry)) {
      throw new Error("This browser’s saved scenarios cannot be read. Download a file instead.");
    }
    return kept.saved;
  }

  function write(saved) {
    try {
      window.localStorage.setItem(KEY, JSON.stringify({ version: VERSION, saved }));
    } catch {
      throw new Error("This browser’s storage is full or turned off. Download a file instead.");
    }
  }

  function attempt(change) {
    try {
      change();
    } catch (error) {
      say(error.message);
    }
    show();
  }

  function element(tag, text, className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }

  function button(verb, { scenario }, onclick) {
    const made = Object.assign(element("button", verb, "button quiet"), { onclick });
    made.setAttribute("aria-label", `${verb} ${scenario.name}`);
    return made;
  }

  function remove(entry) {
    attempt(() => {
      write(read().filter((other) => !same(other, entry)));
      deleted.push(entry);
    });
    document.querySelector("#saved-scenarios li:last-child button")?.focus();
  }

  function restore(entry) {
    attempt(() => {
      write([entry, ...read()]);
      deleted = deleted.filter((other) => other !== entry);
    });
    document.querySelector("#saved-scenarios button")?.focus();
  }

  function row(entry) {
    const item = element("li", "");
    if (deleted.includes(entry)) {
      const undo = button("Restore", entry, () => restore(entry));
      item.append(element("span", `Deleted: ${entry.scenario.name}`), undo);
      return item;
    }
    const label = element("span", entry.scenario.name);
    const when = { dateStyle: "medium", timeStyle: "short" };
    label.append(element("small", new Date(entry.at).toLocaleString("en-US", when)));
    const open = button("Open", entry, () => window.massproj.act("open_saved", entry.scenario));
    item.append(label, open, button("Delete", entry, () => remove(entry)));
    return item;
  }

  function show() {
    const holder = document.getElementById("saved-scenarios");
    try {
      const list = element("ul", "");
      list.append(...[...read(), ...deleted].map(row));
      holder?.replaceChildren(list.children.length ? list : element("p", "Nothing is saved yet."));
    } catch (error) {
      holder?.replaceChildren(element("p", error.message, "warning"));
    }
  }

  function save({ scenario: text, name: own }) {
    const name = document.getElementById("save-name").value.replace(/\s+/g, " ").trim() || own;
    if ([...name].length > LONGEST_NAME) {
      throw new Error(`Not saved: a name may have ${LONGEST_NAME} characters.`);
    }
    const scenario = { ...JSON.parse(text), name };
    const others = read().filter((entry) => !same(entry.scenario, scenario));
    write([{ at: new Date().toISOString(), scenario }, ...others]);
    say(`Saved “${name}” in this browser.`);
  }

  // The bytes go as they are, since the server tells encodings apart. Too large a file stays here.
  function upload(mostBytes) {
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = () => {
      const [file] = input.files;
      const { name, size } = file;
      const send = (base64) => window.massproj.act("open_file", { name, size, base64 });
      if (size > mostBytes) return send("");
      const reader = new FileReader();
      reader.onload = () => send(reader.result.split(",")[1] ?? "");
      reader.onerror = () => say(`${name} could not be read.`);
      reader.readAsDataURL(file);
    };
    input.click();
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id === "save-scenario" && target.dataset.scenario) attempt(() => save(target.dataset));
    if (target.id === "upload-scenario") upload(Number(target.dataset.mostBytes));
  });
  document.addEventListener("keydown", ({ target, key }) => {
    if (target.id === "save-name" && key === "Enter") document.getElementById("save-scenario").click();
  });
  window.addEventListener("storage", show);
  new MutationObserver(() => {
    if (document.getElementById("saved-scenarios")?.childElementCount === 0) show();
  }).observe(document.body, { childList: true, subtree: true });
})();
