// Draws each figure, and saves it on request. The body's data-charts reads "drawn" once all are there.
const specs = JSON.parse(document.getElementById("specs").textContent);

async function download(view, name, format) {
  const link = document.createElement("a");
  link.href = await view.toImageURL(format, format === "png" ? 2 : 1);
  link.download = `${name}.${format}`;
  link.click();
}

// The browser's "Save as PDF" then gives the chart alone, as vectors, on a page of its own size.
function printAlone(chart) {
  const copy = chart.cloneNode(true);
  const page = document.createElement("style");
  copy.classList.add("alone");
  page.textContent = `@page { size: ${chart.getAttribute("width")}px ${chart.getAttribute("height")}px; margin: 0; }`;
  document.body.append(copy, page);
  addEventListener("afterprint", () => [copy, page].forEach((part) => part.remove()), { once: true });
  print();
}

for (const figure of document.querySelectorAll("figure")) {
  const holder = figure.querySelector(".chart");
  const { view } = await vegaEmbed(holder, specs[figure.id], { actions: false, renderer: "svg" });
  for (const button of figure.querySelectorAll("button")) {
    const format = button.dataset.save;
    button.onclick = () => (format === "pdf" ? printAlone(holder.querySelector("svg")) : download(view, figure.id, format));
  }
}
document.body.dataset.charts = "drawn";
