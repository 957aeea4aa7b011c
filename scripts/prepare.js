// npm runs this before it packs the package, and after an install in a clone, which is how one from a git URL works.
// For a tarball it makes portable addons. Otherwise it makes one for this machine, if there is a compiler.
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { ADDON, answers, buildAll, bundle, CROSS_COMPILER, install, report, root } from "./steps.js";

/** @param {string} arch @returns {Promise<void>} */
async function prebuild(arch) {
  console.error(`bitwear: compiling the addon for ${process.platform}-${arch}…`);
  // A folder of its own keeps the build for development as it is.
  const cwd = join(root, "build", `prebuild-${arch}`);
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), '{ "name": "bitwear" }\n');
  const nodeGyp = `node "${join(root, "scripts/cmake-gyp.js")}"`;
  await promisify(createRequire(import.meta.url)("prebuildify"))({
    cwd,
    out: root,
    arch,
    napi: true,
    nodeGyp,
    shell: true,
  });
}

/** @returns {Promise<void>} */
async function prepareTarball() {
  install();
  await bundle();
  await prebuild(process.arch);
  if (process.platform !== "linux" || process.arch !== "x64") return;
  if (answers(CROSS_COMPILER)) await prebuild("arm64");
  else console.error(`bitwear: ${CROSS_COMPILER} was not found, so this tarball has no addon for linux-arm64.`);
}

/** @returns {Promise<void>} */
async function prepareClone() {
  await bundle();
  await buildAll().catch(report);
  if (!existsSync(join(root, ADDON))) return;
  const folder = join(root, "prebuilds", `${process.platform}-${process.arch}`);
  mkdirSync(folder, { recursive: true });
  copyFileSync(join(root, ADDON), join(folder, "bitwear.node"));
}

try {
  await (["pack", "publish"].includes(process.env.npm_command ?? "") ? prepareTarball() : prepareClone());
} catch (error) {
  report(error);
  process.exitCode = 1;
}
