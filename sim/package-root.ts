import { existsSync } from "node:fs"
import { dirname, join } from "node:path"
import { fileURLToPath } from "node:url"

/** The folder that holds this package's `src/` and `boards/`, in a checkout or an installation. */
export function packageRoot(): string {
    const parent = dirname(dirname(fileURLToPath(import.meta.url)))
    return existsSync(join(parent, "package.json")) ? parent : dirname(parent)
}
