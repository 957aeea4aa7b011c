import type { Standing } from "../compare.js";
import type { Report } from "../report.js";
import { axis, type Canvas, rowLayout, WIDE_PX } from "./canvas.js";

const DATA_BINS = 256;
const AUX_BINS = 32;
const KEY_STEPS = 40;

interface Tile {
  readonly row: number;
  readonly from: number;
  readonly to: number;
  readonly percent: number;
}

/** Spreads cells over [start, start + span), taking the mean where there are more than `bins`. */
function tilesOf(row: number, percents: readonly number[], bins: number, start: number, span: number): Tile[] {
  const size = Math.ceil(percents.length / bins);
  return Array.from({ length: size === 0 ? 0 : Math.ceil(percents.length / size) }, (_, bin) => {
    const cells = percents.slice(bin * size, (bin + 1) * size);
    const [from, to] = [bin * size, bin * size + cells.length].map((cell) => start + (span * cell) / percents.length);
    return { row, from, to, percent: cells.reduce((sum, percent) => sum + percent) / cells.length };
  });
}

/** How often a block write programs the cell at each position: the mean over the workloads. */
export function wearChart(canvas: Canvas, reports: readonly Report[], standings: readonly Standing[]): string {
  const { Plot } = canvas;
  const written = [...reports.keys()].filter((i) => reports[i].input.blockWrites > 0);
  const cells = reports[0].baseline.wear?.writesByCell.length ?? 0;
  const [auxStart, auxSpan] = [1.02 * cells, 0.1 * cells];
  const tiles = standings.flatMap(({ results }, row) => {
    const percents = (key: "writesByCell" | "writesByAuxCell"): number[] =>
      (results[0].wear?.[key] ?? []).map((_, cell) =>
        written.reduce(
          (sum, i) => sum + (100 * (results[i].wear?.[key][cell] ?? 0)) / reports[i].input.blockWrites / written.length,
          0,
        ),
      );
    return [
      ...tilesOf(row, percents("writesByCell"), DATA_BINS, 0, cells),
      ...tilesOf(row, percents("writesByAuxCell"), AUX_BINS, auxStart, auxSpan),
    ];
  });
  const top = Math.ceil(tiles.reduce((most, { percent }) => Math.max(most, percent), 1) / 5) * 5;
  const color = { type: "linear", scheme: "viridis", domain: [0, top] } as const;
  const scale = Plot.scale({ color });
  const key = { frameAnchor: "top-left", dy: -20, lineAnchor: "middle" } as const;
  const layout = rowLayout(
    standings.map(({ scheme }) => scheme),
    36,
  );
  const isWide = canvas.width >= WIDE_PX;
  // A narrow chart's key starts above the names, and is shorter.
  const [keyLeft, keyStepPx, tickSteps] = isWide ? [0, 5, 8] : [8 - layout.marginLeft, 3, 4];
  const keyStart = keyLeft + 26;
  const auxTick = auxStart + auxSpan / 2;
  return canvas.draw("Wear by cell position", {
    ...layout,
    y: { ...layout.y, padding: 0.08 },
    x: {
      ...axis("Cell position in the block"),
      domain: [0, auxStart + auxSpan],
      ticks: [
        ...Array.from({ length: isWide ? tickSteps + 1 : tickSteps }, (_, i) => (i * cells) / tickSteps),
        auxTick,
      ],
      tickFormat: (cell: number) => (cell === auxTick ? "aux" : String(cell)),
    },
    color,
    marks: [
      Plot.barX(tiles, { x1: "from", x2: "to", y: "row", fill: "percent", shapeRendering: "crispEdges" }),
      Plot.text(["0%"], { ...key, dx: keyLeft }),
      ...Array.from({ length: KEY_STEPS }, (_, i) =>
        Plot.vector([0], {
          frameAnchor: "top-left",
          dx: keyStart + keyStepPx * i,
          dy: -20,
          length: 12,
          r: 0,
          shape: "spike",
          strokeLinecap: "butt",
          strokeLinejoin: "miter",
          strokeWidth: keyStepPx + 0.5,
          anchor: "middle",
          stroke: scale.apply((top * i) / (KEY_STEPS - 1)),
          fill: "none",
        }),
      ),
      Plot.text([`${top}% of block writes program the cell`], { ...key, dx: keyStart + keyStepPx * KEY_STEPS + 4 }),
    ],
  });
}
