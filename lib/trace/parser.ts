import { show } from "../options/messages.js";
import { type Access, MAX_LINE_BYTES } from "./record.js";

/** A line that is not a valid record. It carries the cause and the mend; the caller knows where the line is. */
export class RecordError extends Error {}

export const HOW_TO_GET_DATA =
  "Bit flips cannot be counted without the bytes written: in NVMain set IgnoreData to false, or make a trace with `bitwear record`";

const FORMAT = "a record is CYCLE R|W ADDRESS DATA [OLDDATA] THREAD";
const MAX_FIELDS = 6;
const MAX_THREAD_DIGITS = 10;
const MAX_CYCLE = "18446744073709551615";

const NOT_HEX = 0xff;
const HEX_VALUE = new Uint8Array(256).fill(NOT_HEX);
for (const digit of "0123456789abcdefABCDEF") HEX_VALUE[digit.charCodeAt(0)] = Number.parseInt(digit, 16);

const SPACE = 32;
const TAB = 9;
const HASH = 35;
const ZERO = 48;
const LOWER_CASE = 0x20;

/**
 * Parses NVMain's text format a line at a time. This is the definition of the format: the native parser accepts the
 * same lines, and hands any other to this one for the message.
 */
export class RecordParser {
  private text: Uint8Array = new Uint8Array(0);
  private readonly begins = new Int32Array(MAX_FIELDS);
  private readonly ends = new Int32Array(MAX_FIELDS);

  /** `hasHeader` says that the trace opened with "NVMV1". */
  constructor(private readonly hasHeader: boolean) {}

  /** Gives false for a line that holds no record: blank, a comment or a header. */
  parse(text: Uint8Array, begin: number, end: number, access: Access): boolean {
    if (end - begin > MAX_LINE_BYTES) {
      throw new RecordError(
        `the line is longer than the limit of ${MAX_LINE_BYTES} bytes; put each record on a line of its own`,
      );
    }
    this.text = text;
    const fields = this.split(begin, end);
    if (fields === 0 || (fields === 1 && this.isHeader())) return false;
    this.checkCycle();
    if (fields < 3)
      throw new RecordError(`the record is cut short after ${fields === 1 ? "CYCLE" : "its operation"}; ${FORMAT}`);
    access.fields = fields;
    access.isWrite = this.isWrite();
    this.readAddress(access);
    this.readData(fields, access);
    if (access.endsPastAddressSpace) {
      throw new RecordError("the data runs past the end of the 64-bit address space; check ADDRESS");
    }
    return true;
  }

  private split(begin: number, end: number): number {
    const { text } = this;
    const hasByteOrderMark =
      end - begin >= 3 && text[begin] === 0xef && text[begin + 1] === 0xbb && text[begin + 2] === 0xbf;
    let at = hasByteOrderMark ? begin + 3 : begin;
    for (let fields = 0; ; fields++) {
      while (at < end && (text[at] === SPACE || text[at] === TAB)) at++;
      if (at === end || text[at] === HASH) return fields;
      if (fields === MAX_FIELDS) throw new RecordError(`the line has more than ${MAX_FIELDS} fields; ${FORMAT}`);
      this.begins[fields] = at;
      while (at < end && text[at] !== SPACE && text[at] !== TAB) at++;
      this.ends[fields] = at;
    }
  }

  private isHeader(): boolean {
    const field = this.field(0);
    if (!field.startsWith("NVMV")) return false;
    if (field === "NVMV0" || field === "NVMV1") return true;
    throw new RecordError(`unknown header ${show(field)}; only versions NVMV0 and NVMV1 can be read`);
  }

  private checkCycle(): void {
    if (!this.isDecimal(0)) throw new RecordError(`CYCLE ${show(this.field(0))} is not a decimal number; ${FORMAT}`);
    if (this.lengthOf(0) < MAX_CYCLE.length) return;
    const digits = this.field(0).replace(/^0+/, "").padStart(MAX_CYCLE.length, "0");
    if (digits.length > MAX_CYCLE.length || digits > MAX_CYCLE) {
      throw new RecordError(`CYCLE ${show(this.field(0))} does not fit in 64 bits; check the line`);
    }
  }

  private isWrite(): boolean {
    const name =
      this.lengthOf(1) === 1
        ? String.fromCharCode(this.text[this.begins[1]] | LOWER_CASE)
        : this.field(1).toLowerCase();
    if (name === "w" || name === "write") return true;
    if (name === "r" || name === "read") return false;
    throw new RecordError(`unknown operation ${show(this.field(1))}; use R or W`);
  }

  private readAddress(access: Access): void {
    let low = 0;
    let high = 0;
    for (let at = this.digitsOf(2); at < this.ends[2]; at++) {
      const digit = HEX_VALUE[this.text[at]];
      if (digit === NOT_HEX)
        throw new RecordError(`ADDRESS ${show(this.field(2))} is not hexadecimal; write it as in 0x1f40`);
      if (high >>> 28 !== 0)
        throw new RecordError(`ADDRESS ${show(this.field(2))} does not fit in 64 bits; check the line`);
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | digit;
    }
    access.low = low >>> 0;
    access.high = high >>> 0;
  }

  private readData(fields: number, access: Access): void {
    access.length = 0;
    access.hasOldData = false;
    if (fields === 3 || (fields === 4 && this.looksLikeThread(3))) {
      if (access.isWrite)
        throw new RecordError(
          `this write has no DATA: the record is cut short, or the trace carries no data. ${HOW_TO_GET_DATA}`,
        );
      return;
    }
    access.length = this.readHex(3, "DATA", access.data);
    access.hasOldData = fields === 6 || (fields === 5 && this.fifthIsOldData(access.length));
    if (access.hasOldData) {
      const oldLength = this.readHex(4, "OLDDATA", access.oldData);
      if (oldLength !== access.length) {
        throw new RecordError(
          `OLDDATA has ${oldLength} bytes and DATA has ${access.length}; they must be of one length`,
        );
      }
    } else if (this.hasHeader && access.isWrite) {
      throw new RecordError(
        "this write has no OLDDATA, which the NVMV1 header promises; complete the record or remove the header",
      );
    }
    if (fields === 6 && !this.isThread(5))
      throw new RecordError(`THREAD ${show(this.field(5))} is not a thread number; ${FORMAT}`);
  }

  /** THREAD is optional, so the last of five fields is told by its length, and for one byte of data by the header. */
  private fifthIsOldData(dataBytes: number): boolean {
    if (!this.isThread(4)) return true;
    return this.lengthOf(4) === 2 * dataBytes && (this.hasHeader || !this.looksLikeThread(4));
  }

  private isThread(field: number): boolean {
    return this.lengthOf(field) <= MAX_THREAD_DIGITS && this.isDecimal(field);
  }

  /** 0 to 999 as a program prints them. Where such a field could also be data, it is taken for the thread. */
  private looksLikeThread(field: number): boolean {
    const length = this.lengthOf(field);
    return length <= 3 && this.isDecimal(field) && (length === 1 || this.text[this.begins[field]] !== ZERO);
  }

  private readHex(field: number, name: string, bytes: Uint8Array): number {
    const { text } = this;
    const begin = this.digitsOf(field);
    const digits = this.ends[field] - begin;
    let seen = digits % 2 === 1 ? HEX_VALUE[text[begin + digits - 1]] : 0;
    for (let i = 0; i < digits >>> 1; i++) {
      const high = HEX_VALUE[text[begin + 2 * i]];
      const low = HEX_VALUE[text[begin + 2 * i + 1]];
      bytes[i] = (high << 4) | low;
      seen |= high | low;
    }
    if (seen === NOT_HEX) {
      const at = text.subarray(begin).findIndex((byte) => HEX_VALUE[byte] === NOT_HEX);
      const char = Buffer.from(text.subarray(begin + at, begin + at + 4)).toString()[0];
      throw new RecordError(`${name} has ${show(char)} at digit ${at + 1}; use the hex digits 0-9 and a-f`);
    }
    if (digits % 2 === 1)
      throw new RecordError(`${name} has an odd number of hex digits (${digits}); each byte needs two`);
    return digits / 2;
  }

  /** Where the digits of a hex field start: after "0x", if any follow it. */
  private digitsOf(field: number): number {
    const begin = this.begins[field];
    const hasPrefix =
      this.lengthOf(field) > 2 && this.text[begin] === ZERO && (this.text[begin + 1] | LOWER_CASE) === 0x78;
    return hasPrefix ? begin + 2 : begin;
  }

  private isDecimal(field: number): boolean {
    for (let at = this.begins[field]; at < this.ends[field]; at++) if (HEX_VALUE[this.text[at]] > 9) return false;
    return true;
  }

  private lengthOf(field: number): number {
    return this.ends[field] - this.begins[field];
  }

  private field(field: number): string {
    return Buffer.from(this.text.subarray(this.begins[field], this.ends[field])).toString();
  }
}
