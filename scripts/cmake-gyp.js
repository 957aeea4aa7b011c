#!/usr/bin/env node
// prebuildify has no cmake-js back end. It runs this in place of node-gyp, then takes the addon from build/Release.
import { buildNative } from "./steps.js";

buildNative();
