// Makes a checkout ready to run: installs the locked dependencies if any is missing or stale.
// Plain JavaScript with no imports from npm, since it runs before they exist.
import { execSync } from "node:child_process"
import { existsSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { restoreDeviceScript, ROOT } from "./devicescript-packages.js"

const json = (...path) => JSON.parse(readFileSync(join(ROOT, ...path), "utf8"))

function isInstalled(name, lock) {
    const folder = `node_modules/${name}`
    if (!existsSync(join(ROOT, folder, "package.json"))) return false
    return json(folder, "package.json").version === lock.packages[folder]?.version
}

const { dependencies, devDependencies } = json("package.json")
const lock = json("package-lock.json")
if (!Object.keys({ ...dependencies, ...devDependencies }).every(name => isInstalled(name, lock))) {
    console.error("Installing dependencies…")
    try {
        // To standard error, so that `npm start -s -- --json` prints nothing but its result.
        execSync("npm ci --include=dev --no-audit --no-fund --loglevel=error", {
            cwd: ROOT,
            stdio: [0, 2, 2],
        })
    } catch {
        console.error("The dependencies could not be installed; npm's reason is above.")
        process.exit(1)
    }
}
restoreDeviceScript()
