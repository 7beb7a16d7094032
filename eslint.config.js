import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import ts from "typescript-eslint";

export default defineConfig(
  globalIgnores(["dist", "runs", "staging", "touchstone-demo*", ".touchstone", "tests/fixtures"]),
  js.configs.recommended,
  ts.configs.strict,
  {
    files: ["**/*.ts", "**/*.tsx"],
    ignores: ["tests/**", "*.config.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: ["**/*.ts", "**/*.tsx"],
    rules: {
      "@typescript-eslint/no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              group: ["better-sqlite3*", "isolated-vm*", "zstd-napi"],
              allowTypeImports: true,
              message:
                "Which package serves depends on the Node: use openSqlite, compressFrame or requireAddOn.",
            },
          ],
        },
      ],
      "no-restricted-syntax": [
        "error",
        {
          selector: "[accessibility='private'][kind!='constructor']",
          message: "Write a private member as #name.",
        },
      ],
    },
  },
  // AssemblyScript's integer literals have 64 bits, and it has no #name.
  {
    files: ["engine/replay/kernel/**"],
    rules: { "no-loss-of-precision": "off", "no-restricted-syntax": "off" },
  },
  { files: ["tests/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  { rules: { eqeqeq: "error" } },
);
