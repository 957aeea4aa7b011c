import { SCHEMES } from "./registry.js";

export interface ParamInfo {
  readonly description: string;
  /** The valid values, in words. */
  readonly accepts: string;
  /** The default as it would be typed, or in words where it depends on the block. */
  readonly default: string;
}

export interface SchemeInfo {
  readonly name: string;
  readonly description: string;
  readonly params: Readonly<Record<string, ParamInfo>>;
  readonly source: string;
  readonly needsMlc: boolean;
}

/** Describes every built-in scheme. */
export function listSchemes(): SchemeInfo[] {
  return SCHEMES.map(({ name, description, params, source, needsMlc = false }) => {
    const described = Object.entries(params).map(([key, param]): [string, ParamInfo] => [
      key,
      { description: param.description, accepts: param.accepts, default: param.defaultText },
    ]);
    return { name, description, params: Object.fromEntries(described), source, needsMlc };
  });
}
