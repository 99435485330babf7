// scripts/lint runs ESLint from .deps/eslint, where `scripts/setup lint` installs it.
import {createRequire} from "node:module";

const require = createRequire(new URL(".deps/eslint/", import.meta.url));
const globals = require("globals");

export default [
  // These are not linted. Every other file is.
  {ignores: ["tests/clients/web/{webgl.js,webgpu.mjs}", "tools/page/{elements,geometry,layout,page,table}.js"]},
  require("@eslint/js").configs.recommended,
  {
    languageOptions: {globals: globals.browser},
    rules: {"eqeqeq": "error", "no-var": "error", "prefer-const": "error", "no-shadow": "error"},
  },
];
