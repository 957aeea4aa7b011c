// Builds whatever is out of date. With the argument "native", builds the addon alone, and insists on it.
import { buildAll, buildNative, missingTool, report } from "./steps.js";

try {
  if (process.argv[2] === "native") {
    const missing = missingTool();
    if (missing) throw new Error(`the native engine needs ${missing}; install it and run this again`);
    buildNative();
  } else {
    await buildAll();
  }
} catch (error) {
  report(error);
  process.exitCode = 1;
}
