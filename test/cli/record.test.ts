import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { bitwear, cli, expectRefusal, json } from "../support/cli.js";
import { root, scratch } from "../support/files.js";
import { findTool } from "../support/tools.js";

const program = join(scratch, "known-writes");
// The program is not instrumented, so a preloaded sanitizer would map its whole shadow memory into the trace.
const command = (...args) => ["env", "-u", "LD_PRELOAD", program, ...args];

function stateOf(pid) {
  return existsSync(`/proc/${pid}`) ? /\) (.)/.exec(readFileSync(`/proc/${pid}/stat`, "utf8"))[1] : "gone";
}

/** Records the program, which goes on for ever, and gives the recorder and the program's id once it runs. */
async function start(trace) {
  const recorder = spawn(process.execPath, [
    cli,
    "record",
    "-o",
    trace,
    "--interval",
    "1",
    "--",
    ...command("forever"),
  ]);
  const [output] = await once(recorder.stdout, "data");
  return { recorder, pid: Number(`${output}`.split(" ")[0]) };
}

describe.skipIf(process.platform !== "linux" || !findTool("c++"))("record", () => {
  beforeAll(() => execFileSync("c++", ["-std=c++20", "-o", program, join(root, "test/cli/known-writes.cpp")]));

  test("yields the values that a program writes, each with what it replaced, for the owner's eyes alone", () => {
    const trace = join(scratch, "known.nvt.gz");
    const { status, stdout } = bitwear(["record", "-o", trace, "--interval", "2", "--", ...command()]);
    const [, heap, initialised] = stdout.trim().split(" ");
    const lines = `${gunzipSync(readFileSync(trace))}`.split("\n");
    const writesTo = (address) =>
      lines
        .map((line) => line.split(" "))
        .filter((fields) => fields[2] === address)
        .map((fields) => fields.slice(3, 5));
    const step = (from, to) => [to.repeat(64), from.repeat(64)];
    expect([status, lines[0], statSync(trace).mode & 0o777]).toEqual([0, "NVMV1", 0o600]);
    expect(writesTo(heap)).toEqual([step("00", "a1"), step("a1", "b2"), step("b2", "c3")]);
    expect(writesTo(initialised)).toEqual([["c3".repeat(64), "77".padEnd(128, "0")]]);
    expect(json(["eval", trace]).input).toMatchObject({
      reads: 0,
      writes: lines.length - 2,
      coldWrites: 0,
      resyncs: 0,
    });
  });

  test("stops at --max-writes", () => {
    const trace = join(scratch, "five.nvt");
    expect(bitwear(["record", "-o", trace, "--max-writes", "5", "--", ...command("forever")]).status).toBe(0);
    expect(json(["eval", trace]).input.writes).toBe(5);
  });

  test("leaves the flags after the program's name to the program", () => {
    const [trace, other] = ["own.nvt", "other.nvt"].map((name) => join(scratch, name));
    expect(bitwear(["record", "-o", trace, "--max-writes", "5", ...command("forever", "-o", other)]).status).toBe(0);
    expect([trace, other].map(existsSync)).toEqual([true, false]);
  });

  test("on Ctrl-C keeps a whole trace, and leaves no program behind", async () => {
    const trace = join(scratch, "interrupted.nvt");
    const { recorder, pid } = await start(trace);
    await once(recorder.stdout, "data");
    recorder.kill("SIGINT");
    expect([await once(recorder, "exit"), stateOf(pid)]).toEqual([[0, null], "gone"]);
    expect(json(["eval", trace]).input.writes).toBeGreaterThan(0);
  });

  test("does not leave the program stopped even when it is killed during a pause", async () => {
    const { recorder, pid } = await start(join(scratch, "killed.nvt"));
    try {
      await vi.waitFor(() => {
        recorder.kill("SIGCONT");
        execFileSync("sleep", ["0.003"]);
        recorder.kill("SIGSTOP");
        execFileSync("sleep", ["0.02"]);
        expect(stateOf(pid)).toBe("T");
      }, 30_000);
      recorder.kill("SIGKILL");
      await vi.waitFor(() => expect(stateOf(pid)).toMatch(/[RS]/), 10_000);
    } finally {
      recorder.kill("SIGKILL");
      process.kill(pid, "SIGKILL");
    }
  });

  test("says when the program fails, and leaves no file when there is nothing to keep", () => {
    const trace = join(scratch, "nothing.nvt");
    expectRefusal(["record", "-o", trace, "--", "no-such-program"], /no-such-program: no such file/);
    expectRefusal(
      ["record", "-o", trace, "--interval", "60000", "--", "false"],
      /exited with code 1\n.*ended before its first pause/,
    );
    expectRefusal(["record", "-o", program, "--", program], /also an input/);
    expectRefusal(["record", "-o", `${trace}.zst`, "--", program], /only with gzip/);
    expect(existsSync(trace)).toBe(false);
  });
});
