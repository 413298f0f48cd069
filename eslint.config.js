import js from "@eslint/js"
import { defineConfig } from "eslint/config"
import globals from "globals"
import typescript from "typescript-eslint"

export default defineConfig(
    { ignores: ["dist/", "**/.devicescript/"] },
    js.configs.recommended,
    typescript.configs.recommended,
    { files: ["**/*.js"], languageOptions: { globals: globals.node } },
    {
        files: ["src/**/*.ts", "sim/**/*.ts", "examples/**/*.ts"],
        rules: {
            "@typescript-eslint/explicit-function-return-type": [
                "error",
                { allowExpressions: true },
            ],
        },
    },
)
