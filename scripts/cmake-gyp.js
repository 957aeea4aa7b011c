// prebuildify has no cmake-js back end. It runs this in place of node-gyp, and then takes the addon from
// build/Release under the working folder.
import { join } from "node:path";
import { CROSS_COMPILER, compile } from "./steps.js";

const isCross = !process.argv.includes(`--arch=${process.arch}`);
compile(join(process.cwd(), "build"), [
  ...(process.platform === "linux" ? ["BITWEAR_STATIC_RUNTIME=ON"] : []),
  ...(isCross
    ? ["CMAKE_SYSTEM_NAME=Linux", "CMAKE_SYSTEM_PROCESSOR=aarch64", `CMAKE_CXX_COMPILER=${CROSS_COMPILER}`]
    : []),
]);
