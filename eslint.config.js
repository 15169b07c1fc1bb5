import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

/** Imports run vscode-extension -> compiler -> grammar, and compiler -> runtime. */
function layer(folder, forbidden) {
  const pattern = {
    regex: `^(\\.\\./)+(${[...forbidden, "test", "fixtures"].join("|")})/`,
    message: `${folder}/ may not import from this layer (docs/architecture.md).`,
  };
  return {
    files: [`${folder}/**/*.{ts,tsx}`],
    rules: {
      "no-restricted-imports": ["error", { patterns: [pattern] }],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  };
}

export default defineConfig(
  globalIgnores(["**/dist/", ".tmp/", "fixtures/releases/"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "@typescript-eslint/consistent-type-imports": "error",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
  },
  layer("grammar", ["compiler", "runtime", "vscode-extension"]),
  layer("runtime", ["compiler", "grammar", "vscode-extension"]),
  layer("compiler", ["vscode-extension"]),
  layer("vscode-extension", ["runtime"]),
);
