export const STYLE = `
:root { color-scheme: light; }
body { font: 15px/1.5 system-ui, sans-serif; color: #111; background: #fff; max-width: 800px; margin: 0 auto; padding: 16px 20px 48px; }
h1 { font-size: 1.6em; margin: 0.6em 0 0.2em; }
h2 { font-size: 1.15em; margin: 2em 0 0.4em; }
h3 { font-size: 1em; margin: 1.2em 0 0.2em; }
h3, p, li, dd { overflow-wrap: anywhere; }
figure { margin: 0 0 12px; min-width: 0; }
figcaption { display: flex; gap: 16px; justify-content: space-between; align-items: start; color: #444; font-size: 0.9em; margin-bottom: 6px; }
.scroll { overflow-x: auto; }
.grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(280px, 1fr)); gap: 4px 28px; }
button { font: inherit; color: #0060a0; background: none; border: 0; padding: 0; cursor: pointer; white-space: nowrap; }
button:hover { text-decoration: underline; }
table { border-collapse: collapse; font-size: 0.85em; font-variant-numeric: tabular-nums; width: 100%; }
th, td { padding: 3px 7px; text-align: right; white-space: nowrap; border-bottom: 1px solid #ddd; }
th { vertical-align: bottom; border-bottom-color: #111; }
th button { color: inherit; font-weight: 600; white-space: normal; text-align: inherit; }
th[aria-sort="ascending"] button::after { content: " ▲"; }
th[aria-sort="descending"] button::after { content: " ▼"; }
.text { text-align: left; }
pre { background: #f4f4f4; padding: 8px 12px; white-space: pre-wrap; overflow-wrap: anywhere; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px; }
dt { color: #444; }
dd { margin: 0; }
@media print { figcaption button { display: none; } figure { break-inside: avoid; } }
`;

/** A narrow window shows a chart's narrow drawing, so that its text keeps its size. The wide one is what is saved. */
export const SCRIPT = `
const isNarrow = matchMedia("(max-width: 580px)");
for (const figure of document.querySelectorAll("figure")) {
  const wide = figure.querySelector("svg");
  const narrow = figure.querySelector("template")?.content.firstChild ?? wide;
  const show = () => figure.querySelector("svg").replaceWith(isNarrow.matches ? narrow : wide);
  isNarrow.addEventListener("change", show);
  show();
  const button = figure.querySelector("button");
  button.addEventListener("click", () => {
    const svg = new XMLSerializer().serializeToString(wide);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    link.download = button.dataset.file;
    link.click();
  });
}
for (const header of document.querySelectorAll("th")) {
  header.addEventListener("click", () => {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of header.parentElement.children) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const body = header.closest("table").tBodies[0];
    const compare = (a, b) =>
      header.className === "text"
        ? sign * a.textContent.localeCompare(b.textContent, "en", { numeric: true })
        : !a.dataset.value - !b.dataset.value || sign * (a.dataset.value - b.dataset.value);
    body.append(...[...body.rows].sort((a, b) => compare(a.cells[header.cellIndex], b.cells[header.cellIndex])));
  });
}
`;
