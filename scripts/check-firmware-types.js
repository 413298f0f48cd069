// tsc on src/tsconfig.json, for our files only. DeviceScript's packages are TypeScript 4.9 source,
// which `skipLibCheck` does not cover and in which a newer compiler finds errors.
import { join } from "node:path"
import ts from "typescript"
import { ROOT } from "./devicescript-packages.js"

const diagnostics = []
const config = ts.getParsedCommandLineOfConfigFile(
    join(ROOT, "src", "tsconfig.json"),
    { noEmit: true },
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: problem => diagnostics.push(problem) },
)
if (config) {
    const program = ts.createProgram(config.fileNames, config.options)
    const folder = ts.sys.resolvePath(join(ROOT, "src")).replaceAll("\\", "/")
    diagnostics.push(...config.errors)
    for (const file of program.getSourceFiles())
        if (file.fileName.startsWith(folder))
            diagnostics.push(...ts.getPreEmitDiagnostics(program, file))
}
process.stderr.write(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})))
process.exitCode = diagnostics.length > 0 ? 1 : 0
