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

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.chartPicture = { save };
})();
