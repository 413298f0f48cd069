import { spawnSync } from "node:child_process"
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { pathToFileURL } from "node:url"
import { afterAll, beforeAll, describe, expect, it } from "vitest"
import { packageRoot } from "../../sim/package-root.js"

const ROOT = packageRoot()
const SCRATCH = mkdtempSync(join(tmpdir(), "mppt package "))
afterAll(() => rmSync(SCRATCH, { recursive: true, force: true }))

const CONTROLLER_PROGRAM = `
import { configure, Controller, type Command } from "dcee-mppt"
import { uniformEstimates } from "dcee-mppt/dcee"
const controller = new Controller(configure({ battery: { chemistry: "agm", cells: 6 } }))
const command: Command = controller.step({ pvVolts: 0, pvAmps: 0, batteryVolts: 12.5 })
console.log(command.stage, typeof uniformEstimates)
`

function run(cwd: string, command: string, args: string[], env = {}): string {
    const options = { cwd, encoding: "utf8", env: { ...process.env, ...env } } as const
    const { status, stdout, stderr } = spawnSync(command, args, options)
    if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${stdout}${stderr}`)
    return stdout
}

function write(path: string, text: string): void {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text)
}

/** Every file under a folder, with the time of its last change. */
function snapshot(folder: string): string[] {
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" })
    return names.map(name => `${name} ${statSync(join(folder, name)).mtimeMs}`)
}

function tarball(): string {
    run(ROOT, "npm", ["pack", "--pack-destination", SCRATCH])
    return join(
        SCRATCH,
        readdirSync(SCRATCH).find(name => name.endsWith(".tgz"))!,
    )
}

function install(project: string, source: string): void {
    write(join(project, "package.json"), '{ "private": true, "type": "module" }')
    run(project, "npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", source])
}

it("runs the firmware when installed from a git URL", () => {
    const project = join(SCRATCH, "from git")
    install(project, `git+${pathToFileURL(ROOT).href}`)
    const flags = ["simulate", "--engine", "vm", "--seconds", "10", "--no-baselines"]
    expect(run(project, "npx", ["--no", "--", "mppt", ...flags])).toMatch(/dcee +vm[^]*Report: /)
})

describe("installed from the tarball", () => {
    const project = join(SCRATCH, "from tarball")
    beforeAll(() => install(project, tarball()))

    it("runs the firmware in the VM, and writes only in the working directory", () => {
        const [work, home] = ["work", "home"].map(folder => join(project, folder))
        for (const folder of [work, home]) mkdirSync(folder)
        const before = snapshot(join(project, "node_modules"))
        const flags = ["simulate", "--engine", "vm", "--json", "--report", "report.html"]
        const env = { HOME: home, XDG_CONFIG_HOME: home, XDG_CACHE_HOME: home, TMPDIR: home }
        const result = JSON.parse(run(work, join(project, "node_modules/.bin/mppt"), flags, env))
        expect(result.efficiency).toBeGreaterThan(0.991)
        expect(result.firmware.worstTickOps).toBeGreaterThan(0)
        expect(readdirSync(work).sort()).toEqual([".devicescript", "report.html"])
        expect(readdirSync(home)).toEqual([])
        expect(snapshot(join(project, "node_modules"))).toEqual(before)
    })

    it("loads every command with only its own dependencies", () => {
        expect(run(project, "npx", ["--no", "--", "mppt", "--help"])).toMatch(/simulate[^]*flash/)
    })

    it("is imported by a Node program, with types", () => {
        const checks = `
            import * as design from "dcee-mppt/design"
            console.log(Object.keys(design).length > 0)
            // @ts-expect-error An error only if the types arrived.
            export const wrong = () => configure({ tracker: "guess" })`
        write(join(project, "program.ts"), CONTROLLER_PROGRAM + checks)
        const tsc = join(ROOT, "node_modules/typescript/bin/tsc")
        run(project, process.execPath, [tsc, "--strict", "--module", "nodenext", "program.ts"])
        expect(run(project, process.execPath, ["program.js"])).toBe("night function\ntrue\n")
    })

    it("is imported by another DeviceScript project, which compiles", () => {
        write(join(project, "devsconfig.json"), "{}")
        write(join(project, "src/main.ts"), CONTROLLER_PROGRAM)
        run(project, "npx", ["--no", "--", "devs", "build"], { NO_UPDATE_NOTIFIER: "1" })
        const bytecode = statSync(join(project, ".devicescript/bin/bytecode.devs"))
        expect(bytecode.size).toBeGreaterThan(10_000)
    })
})
