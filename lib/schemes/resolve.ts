import { InputError } from "../errors.js";
import { resolveDevice } from "../options/device.js";
import { badValue, printable, unknownName } from "../options/messages.js";
import { about, parseSpec } from "../options/spec.js";
import type { Plan } from "./families.js";
import type { ParamValue, Target } from "./params.js";
import { DEFAULT_SCHEMES, SCHEMES } from "./registry.js";
import type { Hardware, Scheme, Values } from "./scheme.js";

/** A scheme with its parameters settled for one device and block size. */
export interface ResolvedScheme {
  /** As the user typed it. */
  readonly label: string;
  readonly params: Values;
  readonly plan: Plan;
  readonly hardware?: Hardware;
}

const ALL = "all";

function findScheme(name: string): Scheme {
  const found = SCHEMES.find((scheme) => scheme.name === name);
  if (found) return found;
  throw unknownName(
    "scheme",
    name,
    SCHEMES.map((scheme) => scheme.name),
  );
}

export function checkLabel(label: unknown): string {
  if (typeof label === "string") return label;
  throw badValue("a scheme", 'text such as "fnw:width=16"', label);
}

/** The device defaults to `slc`, or to `mlc` when one of the schemes needs it. */
export function resolveTarget(labels: readonly string[], device: unknown, blockBytes: number): Target {
  const needsMlc = labels.some((label) => label !== ALL && findScheme(parseSpec(label).name).needsMlc);
  return { device: resolveDevice(device ?? (needsMlc ? "mlc" : "slc")), blockBytes };
}

export function resolveScheme(label: string, target: Target): ResolvedScheme {
  const { name, settings } = parseSpec(label);
  const scheme = findScheme(name);
  return about(`scheme ${printable(label)}`, () => {
    if (scheme.needsMlc && target.device.cell !== "mlc") {
      throw new InputError(`it needs two bits in a cell, and ${target.device.name} has one; use the device mlc`);
    }
    const params = resolveParams(scheme, settings, target);
    return { label, params, plan: scheme.plan(params, target), hardware: scheme.hardware?.(params) };
  });
}

function resolveParams(scheme: Scheme, settings: ReadonlyMap<string, string>, target: Target): Values {
  const known = Object.keys(scheme.params);
  for (const key of settings.keys()) {
    if (!known.includes(key)) throw unknownName("parameter", key, known);
  }
  const values: Record<string, ParamValue> = {};
  for (const [key, param] of Object.entries(scheme.params)) {
    const text = settings.get(key);
    const value = text === undefined ? param.defaultFor(target) : param.parse(text);
    if (value === undefined) throw badValue(key, param.accepts, text);
    values[key] = value;
  }
  return values;
}

/** Expands "all", and an empty list to the default schemes. */
export function resolveSchemes(labels: readonly string[], target: Target): ResolvedScheme[] {
  if (labels.length === 0) return suitable(DEFAULT_SCHEMES, target);
  return labels.flatMap((label) => (label === ALL ? suitable(SCHEMES, target) : resolveScheme(label, target)));
}

function suitable(schemes: readonly Scheme[], target: Target): ResolvedScheme[] {
  return schemes.flatMap(({ name }) => {
    try {
      return resolveScheme(name, target);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}
