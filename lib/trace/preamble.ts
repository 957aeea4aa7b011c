import { show } from "../options/messages.js";
import { endOfLine, startOfNextLine } from "./lines.js";
import { RecordError } from "./parser.js";
import { MAX_LINE_BYTES } from "./record.js";

/** A title and a line of column names. */
const MAX_TITLES = 2;

/** A number first, an operation before an address, or a run of data: perhaps damaged, but never a title. */
const LIKE_A_RECORD = /^[-+]?\d|^NVMV|(^|[\s,;])(r|w|read|write)[\s,;]+(0x|\d)|[\da-f]{32}/i;

/** Reads what stands above the first record: blank lines, comments, the header and titles. */
export class Preamble {
  lines = 0;
  bytes = 0;
  hasHeader = false;
  readonly notes: string[] = [];

  /** Gives the part of `text` from the first record on, or undefined when that is yet to come. */
  skip(text: Uint8Array): Uint8Array | undefined {
    for (let begin = 0; begin < text.length; ) {
      const end = endOfLine(text, begin);
      if (!this.takes(text.subarray(begin, end))) return text.subarray(begin);
      const next = startOfNextLine(text, end);
      this.lines++;
      this.bytes += next - begin;
      begin = next;
    }
    return undefined;
  }

  private takes(bytes: Uint8Array): boolean {
    const line = Buffer.from(bytes).toString().trim();
    if (!line.startsWith("#") && bytes.some((byte) => byte < 9 || (byte > 13 && byte < 32))) {
      if (/^\d+\s+[RW]\s/i.test(line)) return false;
      throw new RecordError(
        "this is a binary file, not a trace; to write one file over another, use `bitwear overwrite OLD NEW`",
      );
    }
    if (bytes.length > MAX_LINE_BYTES) return false;
    const content = line.replace(/(^|\s)#.*/s, "").trim();
    if (content === "NVMV1") this.hasHeader = true;
    if (content === "" || content === "NVMV0" || content === "NVMV1") return true;
    if (LIKE_A_RECORD.test(content) || this.notes.length === MAX_TITLES) return false;
    this.notes.push(`skipped line ${this.lines + 1}, ${show(line)}, as a title`);
    return true;
  }
}
