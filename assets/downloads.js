// Clientside callbacks of the download buttons, and of the Share and printable pages.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.downloads = {
  // Returns the id of the button that was clicked, and closes its menu.
  // Dash also runs a callback when its buttons appear: that stops here.
  clicked() {
    const { triggered, triggered_id: id } = window.dash_clientside.callback_context;
    if (triggered.length !== 1 || !triggered[0].value) throw window.dash_clientside.PreventUpdate;
    for (const menu of document.querySelectorAll(".card-menu[open]")) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
    return id;
  },

  // Saves a blob, or the file at an address.
  saveAs(file, name) {
    const href = file instanceof Blob ? URL.createObjectURL(file) : file;
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },

  home: () => new URL(".", window.location).href,

  // Share and the printable profile are reached from another page, which is the one to link to.
  lastPage(pathname) {
    const path = pathname.split("/").pop();
    return ["share", "printable"].includes(path) ? window.dash_clientside.no_update : path;
  },

  forwardClick: (clicks) => clicks,

  print(clicks) {
    if (clicks) window.print();
  },

  requestFile() {
    const { clicked, home } = window.dash_clientside.downloads;
    return { path: clicked().download, home: home() };
  },

  async fetchLargeFile({ address, name, post }, uploads) {
    const { downloads, no_update } = window.dash_clientside;
    if (!post) {
      downloads.saveAs(address, name);
      return no_update;
    }
    const headers = { "Content-Type": "application/json" };
    try {
      const response = await fetch(address, { method: "POST", headers, body: JSON.stringify({ uploads }) });
      if (!response.ok) throw new Error(response.statusText);
      downloads.saveAs(await response.blob(), name);
      return no_update;
    } catch {
      return "The file did not arrive. Try again.";
    }
  },

  openTable() {
    const card = window.dash_clientside.downloads.clicked().table;
    document.getElementById("chart-table").showModal();
    return [card, document.getElementById(`${card}-title`).textContent, "Loading…"];
  },

  closeTable() {
    document.getElementById("chart-table")?.close();
  },
};
