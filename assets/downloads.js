// Downloads, chart pictures and printing, with the clientside callbacks of the Share page.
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

// The clientside callback that saves a card's chart as PNG or SVG, with its title and what made it.
(() => {
  const [WIDTH, HEIGHT, MARGIN, PNG_SCALE] = [860, 480, 24, 2];
  const SVG = "http://www.w3.org/2000/svg";
  const FONT = "Helvetica, Arial, sans-serif";
  const ruler = document.createElement("canvas").getContext("2d");

  function element(name, attributes) {
    const made = document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    return made;
  }

  function wrap(text, size, weight) {
    ruler.font = `${weight} ${size}px ${FONT}`;
    const lines = [];
    for (const word of text.split(/\s+/).filter(Boolean)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && ruler.measureText(longer).width <= WIDTH) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  async function drawing(card, viewSource) {
    const plot = card.querySelector(".js-plotly-plot");
    const address = await window.Plotly.toImage(plot, { format: "svg", width: WIDTH, height: HEIGHT });
    const source = decodeURIComponent(address.slice(address.indexOf(",") + 1));
    const chart = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;

    const svg = element("svg", { width: WIDTH + 2 * MARGIN });
    svg.append(element("rect", { width: "100%", height: "100%", fill: "#fff" }));
    let y = MARGIN / 2;
    const write = (text, size, fill, weight = 400) => {
      const font = { "font-family": FONT, "font-size": size, "font-weight": weight, fill };
      for (const line of wrap(text ?? "", size, weight)) {
        y += 1.45 * size;
        svg.appendChild(element("text", { x: MARGIN, y, ...font })).textContent = line;
      }
    };
    write(card.querySelector("h2").textContent, 20, "#1d2b36", 600);
    write(document.querySelector("h1")?.textContent, 13, "#566672");
    svg.appendChild(element("g", { transform: `translate(${MARGIN} ${y + 8})` })).append(chart);
    y += HEIGHT + 12;
    for (const note of card.querySelectorAll(":scope > :is(.note, .warning)")) {
      write(note.textContent, 11, "#566672");
    }
    write(plot.layout.meta?.source ?? viewSource, 11, "#1d2b36");
    svg.setAttribute("height", Math.ceil(y + MARGIN));
    return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  }

  async function asPng(svg) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
    await image.decode();
    const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    return canvas.convertToBlob();
  }

  // Returns a message if it fails.
  async function save(_clicks, about) {
    const { downloads, no_update } = window.dash_clientside;
    const { card: name, picture: format } = downloads.clicked();
    const card = document.getElementById(name);
    try {
      const svg = await drawing(card, about.source);
      const words = card.querySelector("h2").textContent.toLowerCase().match(/[\p{L}\p{N}]+/gu);
      downloads.saveAs(format === "png" ? await asPng(svg) : svg, `${words.join("-").slice(0, 80)}.${format}`);
      return no_update;
    } catch {
      return "The picture could not be made. Wait for the chart, then try again.";
    }
  }

  window.dash_clientside.chartPicture = { save };
})();

// Plotly does not redraw for the printer, so cards.css scales each drawing to its card on paper.
(() => {
  const drawings = () => document.querySelectorAll(".chart .main-svg");

  window.addEventListener("beforeprint", () => {
    for (const svg of drawings()) {
      svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
    }
  });
  window.addEventListener("afterprint", () => {
    for (const svg of drawings()) svg.removeAttribute("viewBox");
  });
})();
