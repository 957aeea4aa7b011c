import type { TraceRecord } from "./packed.js";

export const VERSION_1_HEADER = "NVMV1\n";

function hex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");
}

/** A line of an NVMain trace: version 1 when the record has old data, and version 0 otherwise. */
export function formatRecord(cycle: number, { op, address, data, oldData }: TraceRecord): string {
  return `${cycle} ${op} 0x${address.toString(16)}${data ? ` ${hex(data)}` : ""}${oldData ? ` ${hex(oldData)}` : ""} 0\n`;
}
