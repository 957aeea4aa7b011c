// Library calls on buffers, in this process and on one thread.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import munkres from "munkres";
import type * as Library from "../lib/index.js";
import { Random } from "../lib/model/random.js";
import { check, once, type Row, run, type Side, speed, timed } from "./measure.js";

const require = createRequire(import.meta.url);
// The built package, which is what users run.
const { bitDiff, createCodec, createCompressor, solveAssignment, writeEnergy } =
  require("../dist/cjs/index.js") as typeof Library;

const MIB = 1 << 20;
const LARGE = 256 * MIB;
const TS = { backend: "ts" } as const;

const large = once(() => [1, 2 ** 31].map((seed) => new Random(seed).bytes(LARGE)));

function same(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

/** Short calls are repeated until they cover as many bytes as a long one. */
function repeated<T>(bytes: number, work: () => T): () => T {
  return () => {
    for (let done = bytes; done < LARGE; done += bytes) work();
    return work();
  };
}

/** Into a buffer that has been touched, so that the copy pays for no page faults. */
function copying(source: Uint8Array): Side {
  const target = source.slice();
  return speed(
    timed(
      () => target.set(source),
      () => same(source, target),
      "copy",
    ),
  );
}

function besideSimsimd(name: "bitDiff" | "writeEnergy", bytes: number): Row {
  return {
    work: `Speed: \`${name}\`${name === "writeEnergy" ? " (SLC)" : ""}, ${bytes / MIB} MiB`,
    beside: "`simsimd`",
    atLeast: 1,
    sides() {
      const { hamming } = require("simsimd") as {
        hamming(a: Uint8Array, b: Uint8Array): number;
      };
      const [a, b] = large().map((buffer) => buffer.subarray(0, bytes));
      const flipsOf = ({ toOne, toZero }: ReturnType<typeof bitDiff>): number => toOne + toZero;
      const flips = flipsOf(bitDiff(a, b, TS));
      const ours =
        name === "bitDiff" ? () => flipsOf(bitDiff(a, b)) : () => Math.round(writeEnergy(a, b, "slc") / 16.35);
      return [
        speed(timed(repeated(bytes, ours), (answer) => answer === flips, name)),
        // It answers in single precision.
        speed(
          timed(
            repeated(bytes, () => hamming(a, b)),
            (answer) => Math.fround(answer) === Math.fround(flips),
            "simsimd",
          ),
        ),
      ];
    },
  };
}

/** Half of the 16-bit words are zero, at random. Of the others, half are frequent values or all are random. */
function halfZero(hasFrequentValues: boolean): Uint8Array {
  const [values, dice] = large().map((buffer) => new Uint16Array(buffer.buffer));
  const words = values.map((value, i) =>
    dice[i] & 1 ? 0 : hasFrequentValues && dice[i] & 2 ? 1 + (value % 5) : value,
  );
  return new Uint8Array(words.buffer);
}

function packingRows(hasFrequentValues: boolean): Row[] {
  const input = once(() => {
    const lines = halfZero(hasFrequentValues);
    return { lines, packed: createCompressor("zd-fvc", TS).pack(lines) };
  });
  return (["pack", "unpack"] as const).map((method) => ({
    work: `Speed: ZD-FVC \`${method}\`, ${hasFrequentValues ? "a quarter frequent" : "the rest random"}`,
    beside: "a copy",
    atLeast: 0.4,
    sides() {
      const { lines, packed } = input();
      const compressor = createCompressor("zd-fvc");
      const [from, to] = method === "pack" ? [lines, packed] : [packed, lines];
      const out = new Uint8Array(method === "pack" ? compressor.maxPackedBytes(LARGE) : LARGE);
      return [
        speed(
          timed(
            () => compressor[method](from, out),
            (answer) => same(answer, to),
            method,
          ),
        ),
        copying(lines),
      ];
    },
  }));
}

const BLOCKS = 200;
const PARTS = 128;

const SCIPY = `
import json, sys, time
import numpy
from scipy.optimize import linear_sum_assignment
matrices = [numpy.array(matrix, dtype=float) for matrix in json.load(sys.stdin)]
linear_sum_assignment(matrices[0])
start = time.perf_counter()
answers = [linear_sum_assignment(matrix) for matrix in matrices]
seconds = time.perf_counter() - start
print(json.dumps([seconds, sum(matrix[answer].sum() for matrix, answer in zip(matrices, answers))]))`;

const matching = once(() => {
  const [before, after] = large().map((buffer) => buffer.subarray(0, 4096 * BLOCKS));
  const part = (buffer: Uint8Array, block: number, i: number): Uint8Array =>
    buffer.subarray(4096 * block + 32 * i, 4096 * block + 32 * (i + 1));
  const matrices = Array.from({ length: BLOCKS }, (_, block) =>
    Array.from({ length: PARTS }, (_, row) =>
      Array.from({ length: PARTS }, (_, slot) => {
        const { toOne, toZero } = bitDiff(part(before, block, slot), part(after, block, row));
        return Math.min(toOne + toZero, 256 - toOne - toZero);
      }),
    ),
  );
  return {
    before,
    after,
    matrices,
    flips: matrices.reduce((sum, matrix) => sum + solveAssignment(matrix.flat(), PARTS, TS).cost, 0),
  };
});

function ourMatching(): Side {
  const { before, after, flips } = matching();
  const codec = createCodec("bmw-km", { blockBytes: 4096 });
  const stored = new Uint8Array(BLOCKS * codec.storedBytes);
  const cells = (images: Uint8Array, block: number): Uint8Array =>
    images.subarray(block * codec.storedBytes, block * codec.storedBytes + 4096);
  for (let block = 0; block < BLOCKS; block++)
    cells(stored, block).set(before.subarray(4096 * block, 4096 * (block + 1)));
  const out = stored.slice();
  const dataFlips = (): number =>
    Array.from({ length: BLOCKS }, (_, block) => bitDiff(cells(stored, block), cells(out, block))).reduce(
      (sum, diff) => sum + diff.toOne + diff.toZero,
      0,
    );
  return speed(
    timed(
      () => codec.encode(after, stored, out),
      () => dataFlips() === flips,
      "bmw-km",
    ),
  );
}

export const BUFFER_ROWS: readonly Row[] = [
  ...(["bitDiff", "writeEnergy"] as const).flatMap((name) => [besideSimsimd(name, MIB), besideSimsimd(name, LARGE)]),
  {
    work: "Speed: `writeEnergy` (MLC), 256 MiB",
    beside: "a copy",
    atLeast: 0.8,
    sides() {
      const [a, b] = large();
      const energyPj = writeEnergy(a, b, "mlc", TS);
      return [
        speed(
          timed(
            () => writeEnergy(a, b, "mlc"),
            (answer) => answer === energyPj,
            "writeEnergy",
          ),
        ),
        copying(a),
      ];
    },
  },
  ...packingRows(false),
  ...packingRows(true),
  {
    work: "Speed: `bmw-km`, 128 parts",
    beside: "`munkres`",
    atLeast: 5,
    sides() {
      const { matrices, flips } = matching();
      const costOf = (answers: [number, number][][]): number =>
        answers.reduce((sum, pairs, i) => pairs.reduce((inner, [row, slot]) => inner + matrices[i][row][slot], sum), 0);
      return [
        ourMatching(),
        speed(
          timed(
            () => matrices.map((matrix) => munkres(matrix)),
            (answers) => costOf(answers) === flips,
            "munkres",
          ),
        ),
      ];
    },
  },
  {
    work: "Speed: `bmw-km`, 128 parts",
    beside: "SciPy",
    atLeast: 5,
    rounds: 5,
    sides() {
      const python = ["/usr/bin/python3", "python3"].find(
        (path) => spawnSync(path, ["-c", "import scipy"]).status === 0,
      );
      if (!python) return "SciPy is not installed";
      const { matrices, flips } = matching();
      const scipy: Side = () => {
        const [seconds, cost] = JSON.parse(run(python, ["-c", SCIPY], { input: JSON.stringify(matrices) })) as number[];
        check(cost === flips, "SciPy");
        return seconds;
      };
      return [ourMatching(), speed(scipy)];
    },
  },
];
