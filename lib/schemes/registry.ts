import { zdFvc } from "./compress/zd-fvc.js";
import { wlcrc } from "./coset/wlcrc.js";
import { fnw } from "./invert/fnw.js";
import { bmwGreedy, bmwKm } from "./match/bmw.js";
import { dcw } from "./plain/dcw.js";
import type { Scheme } from "./scheme.js";

/** Every scheme, in the order of listings. */
export const SCHEMES: readonly Scheme[] = [dcw, fnw, bmwGreedy, bmwKm, zdFvc, wlcrc];

/** What runs when no scheme is named, as far as it suits the device and the block. */
export const DEFAULT_SCHEMES: readonly Scheme[] = [dcw, fnw, zdFvc, bmwKm, wlcrc];
