// Starts the fetch that a local server offers, and follows it (callbacks/routes/census_fetch.py).
(() => {
  const POLL_MS = 700;
  const button = () => document.getElementById("start-fetch");
  const seen = new WeakSet();
  let timer;

  async function ask(what, body = {}) {
    if (!button()) return;
    const headers = { "Content-Type": "application/json" };
    const request = { method: "POST", headers, body: JSON.stringify(body) };
    const { running, lines } = await fetch(`${button().dataset.route}/${what}`, request)
      .then((response) => response.json())
      .catch(() => ({ running: false, lines: ["The server cannot be reached."] }));
    if (!button()) return;
    button().disabled = running;
    const holder = document.getElementById("fetch-progress");
    // Lines already shown stay, so that a screen reader reads only the new ones.
    if (what === "start" || lines[0] !== holder.firstChild?.textContent) holder.replaceChildren();
    for (const textContent of lines.slice(holder.childElementCount)) {
      holder.append(Object.assign(document.createElement("p"), { textContent }));
    }
    clearTimeout(timer);
    if (running) timer = setTimeout(() => ask("status"), POLL_MS);
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "start-fetch") return;
    ask("start", { key: document.getElementById("census-key").value });
    window.dash_clientside.set_props("census-key", { value: "" });
  });

  // A fetch goes on while the visitor is on other pages.
  document.addEventListener("painted", () => {
    if (!button() || seen.has(button())) return;
    seen.add(button());
    ask("status");
  });
})();
