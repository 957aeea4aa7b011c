/** Lays out rows of text. The first `leftColumns` are aligned left, and the rest right. */
export function formatColumns(rows: readonly (readonly string[])[], leftColumns = 1): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < leftColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** Breaks text at spaces into lines of at most 100 characters, each with `indent` before it. */
export function wrapText(text: string, indent = ""): string {
  const lines = text.match(new RegExp(`\\S.{0,${99 - indent.length}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.map((line) => indent + line).join("\n");
}
