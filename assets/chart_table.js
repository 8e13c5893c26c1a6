// The table behind each chart (layouts/components/card.py). It is the card's own CSV, so they agree.
(() => {
  const CELL = /(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r?\n|$)/gy;
  const NUMBER = /^-?\d+(\.\d+)?$/;
  let open = null; // One at a time, so that a move of a slider stays within two requests.

  function parse(csv) {
    const rows = [[]];
    for (const [, quoted, bare, end] of csv.trimEnd().matchAll(CELL)) {
      rows.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
      if (!end) break;
      if (end !== ",") rows.push([]);
    }
    return rows;
  }

  function tableOf([header, ...rows], title) {
    const table = document.createElement("table");
    table.ariaLabel = title;
    const [head, body] = [table.createTHead().insertRow(), table.createTBody()];
    const lines = rows.map(() => body.insertRow());
    header.forEach((name, column) => {
      const texts = rows.map((row) => row[column]);
      const repeats = name === "place" && new Set(texts).size === 1;
      if (name === "place_id" || name === "source" || repeats) return;
      const amounts = !/(^|_)year$/.test(name) || /_a_year$/.test(name);
      const numeric = amounts && texts.every((text) => !text || NUMBER.test(text));
      const className = numeric ? "rightAligned" : "";
      const textContent = name.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());
      head.append(Object.assign(document.createElement("th"), { textContent, className, scope: "col" }));
      texts.forEach((text, row) => {
        // The file guards a name that a spreadsheet would run with an apostrophe.
        const shown = numeric && text ? Number(text).toLocaleString("en-US") : text.replace(/^'(?=[=+@-])/, "");
        Object.assign(lines[row].insertCell(), { textContent: shown, className });
      });
    });
    return table;
  }

  async function fill(card) {
    const holder = card.querySelector(".chart-table");
    const { href } = card.querySelector(".card-heading a.download");
    if (holder.dataset.from === href) return;
    holder.dataset.from = href;
    if (!holder.firstChild) holder.textContent = "Loading the table…";
    const response = await window.massproj.fetchFile(href).catch(() => null);
    const text = await response?.text();
    if (holder.dataset.from !== href) return;
    if (response?.ok) {
      holder.replaceChildren(tableOf(parse(text), card.querySelector("h2").textContent));
    } else {
      delete holder.dataset.from;
      const reason = response?.status === 400 ? text : "Check your connection and try again.";
      holder.textContent = `The table could not be loaded. ${reason}`;
    }
  }

  function show(card, shown) {
    card.querySelector("[data-table]").ariaExpanded = shown;
    card.querySelector(".chart-table").hidden = !shown;
  }

  document.addEventListener("click", ({ target }) => {
    const card = target.closest?.("[data-table]")?.closest(".card");
    if (!card) return;
    if (open) show(open, false);
    open = open === card ? null : card;
    if (!open) return;
    show(open, true);
    fill(open);
  });
  new MutationObserver(() => open?.isConnected && fill(open)).observe(document.body, {
    attributeFilter: ["href"],
    subtree: true,
  });
})();
