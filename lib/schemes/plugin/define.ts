import { InputError, messageOf } from "../../errors.js";
import type { Device } from "../../model/device.js";
import { checkBoolean, checkInteger, checkOptions } from "../../options/checks.js";
import { isRecord } from "../../options/files.js";
import { badValue, printable } from "../../options/messages.js";
import { about } from "../../options/spec.js";
import { numberParam, type Param } from "../params.js";
import { type Scheme, wholeLines } from "../scheme.js";

export type PluginParams = Readonly<Record<string, number | string>>;

export interface SchemeContext<P extends PluginParams = PluginParams> {
  readonly blockBytes: number;
  readonly device: Device;
  readonly params: P;
}

/** A scheme of your own. It must keep all its state in the stored image: blocks come in any order. */
export interface SchemePlugin<P extends PluginParams = PluginParams> {
  /** Letters, digits, "-", "_", "+" and ".". */
  readonly name: string;
  readonly description?: string;
  /** Bits kept beside each block. */
  readonly auxBits: number | { of(context: SchemeContext<P>): number }["of"];
  /** Defaults, which `name:key=value` overrides. */
  readonly params?: P;
  readonly needsMlc?: boolean;
  /** Set when writing the same data again may change cells. */
  readonly rotates?: boolean;
  /**
   * Gives the image that holds one block of `data` when it is written over `stored`: the data cells, then the aux bits.
   * Both arguments are copies, so it may change `stored` and return that.
   */
  encode(data: Uint8Array, stored: Uint8Array, context: SchemeContext<P>): Uint8Array;
  decode(stored: Uint8Array, context: SchemeContext<P>): Uint8Array;
  /** For a scheme that compresses: the bytes, 0 to 64, that a 64-byte line takes. */
  payloadBytes?(line: Uint8Array, context: SchemeContext<P>): number;
}

const FIELDS = ["name", "description", "auxBits", "params", "needsMlc", "rotates", "encode", "decode", "payloadBytes"];

/** Checks a scheme of your own, for `evaluate`, `checkScheme` or `--plugin`. */
export function defineScheme<P extends PluginParams>(definition: SchemePlugin<P>): SchemePlugin<P> {
  checkOptions(definition, FIELDS);
  const { name, description = "", auxBits, params = {}, needsMlc = false, rotates = false } = definition;
  if (typeof name !== "string" || !/^\w[\w.+-]*$/.test(name))
    throw badValue("a scheme's name", "letters, digits and any of - _ + .", name);
  about(`scheme ${name}`, () => {
    if (typeof description !== "string") throw badValue("description", "text", description);
    if (typeof auxBits !== "function") checkInteger("auxBits", auxBits, 0, Number.MAX_SAFE_INTEGER);
    checkBoolean("needsMlc", needsMlc);
    checkBoolean("rotates", rotates);
    if (!isRecord(params)) throw badValue("params", "an object of defaults", params);
    for (const [key, value] of Object.entries(params)) {
      if (typeof value !== "string" && !Number.isFinite(value))
        throw badValue(`params.${printable(key)}`, "a number or text", value);
    }
    for (const key of ["encode", "decode", "payloadBytes"] as const) {
      const isLeftOut = key === "payloadBytes" && definition[key] === undefined;
      if (typeof definition[key] !== "function" && !isLeftOut) throw badValue(key, "a function", definition[key]);
    }
  });
  return definition;
}

function paramOf(fallback: number | string): Param {
  if (typeof fallback === "number") return numberParam("the plugin's own", fallback, "a number", Number.isFinite);
  return {
    description: "the plugin's own",
    accepts: "text",
    defaultText: fallback,
    defaultFor: () => fallback,
    parse: (text) => text,
  };
}

/** With `verifies`, every write is checked to decode. */
export function schemeOfPlugin(definition: SchemePlugin, verifies: boolean): Scheme {
  const { name, description = "", params = {}, needsMlc, auxBits } = defineScheme(definition);
  return {
    name,
    description,
    source: "a plugin",
    needsMlc,
    params: Object.fromEntries(Object.entries(params).map(([key, fallback]) => [key, paramOf(fallback)])),
    plan(values, target) {
      const { blockBytes, device } = target;
      const context = Object.freeze({ blockBytes, device: { ...device }, params: { ...values } as PluginParams });
      if (definition.payloadBytes) wholeLines(target);
      let bits: unknown;
      try {
        bits = typeof auxBits === "function" ? auxBits(context) : auxBits;
      } catch (error) {
        throw new InputError(messageOf(error));
      }
      return {
        family: "plugin",
        blockBytes,
        auxBits: checkInteger("auxBits", bits, 0, 64 * blockBytes),
        ...(definition.payloadBytes && { forms: ["raw", "compressed"], movesPayloadOnly: true }),
        definition,
        context,
        verifies,
        code: `${definition.encode}${definition.decode}`,
      };
    },
  };
}
