/** Bad usage or bad input. The message names the cause and the mend; the command line exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** The two back ends disagree, or a codec does not decode what it encoded. */
export class CrossCheckError extends Error {
  override readonly name: string = "CrossCheckError";
}

/** Raised by a decoder. It carries the cause alone; the caller knows which block it was decoding. */
export class ImageError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
