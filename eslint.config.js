import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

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
  {
    files: ["{grammar,compiler,runtime,vscode-extension}/**/*.{ts,tsx}"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    files: ["runtime/**/*.{ts,tsx}"],
    // `import { type A } from "kysely"` loads Kysely, yet passes dependency-cruiser as a type import.
    rules: { "@typescript-eslint/no-import-type-side-effects": "error" },
  },
  {
    files: ["runtime/**/*.{ts,tsx}"],
    ignores: ["runtime/{drivers,platform}/**"],
    rules: {
      "no-restricted-globals": [
        "error",
        {
          globals: ["Buffer", "process", "setImmediate"].map((name) => ({
            name,
            message: "Only Node has it. Ask the Platform (docs/architecture.md).",
          })),
          checkGlobalObject: true,
        },
      ],
    },
  },
);
