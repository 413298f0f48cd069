import { execFileSync } from "node:child_process"
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"
import { fileURLToPath } from "node:url"

export const ROOT = fileURLToPath(new URL("..", import.meta.url))

const STAMP = join(ROOT, "node_modules", "@devicescript", "core", ".restored")

/**
 * `@devicescript/core` and its siblings are not on npm: the compiler writes them into
 * node_modules, with types for our boards and services, and every `npm install` prunes them.
 */
export function restoreDeviceScript() {
    if (existsSync(STAMP) && statSync(STAMP).mtimeMs > newestDefinitionMilliseconds()) return
    // An empty program, so that a mistake in the firmware is reported by its own build.
    const entry = ".devicescript/empty.ts"
    mkdirSync(join(ROOT, ".devicescript"), { recursive: true })
    writeFileSync(join(ROOT, entry), "export {}\n")
    const compiler = createRequire(import.meta.url).resolve("@devicescript/cli/devicescript")
    execFileSync(process.execPath, [compiler, "--quiet", "build", entry], {
        cwd: ROOT,
        env: { ...process.env, NO_UPDATE_NOTIFIER: "1" },
        stdio: [0, 2, 2],
    })
    writeFileSync(STAMP, "")
}

function newestDefinitionMilliseconds() {
    const folders = ["boards", "services"].map(name => join(ROOT, name)).filter(existsSync)
    const files = folders.flatMap(folder => readdirSync(folder).map(name => join(folder, name)))
    return Math.max(0, ...files.map(file => statSync(file).mtimeMs))
}
