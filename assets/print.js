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
