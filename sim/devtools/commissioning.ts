import type { Options } from "../../src/control/index.js"
import { servicesOn, type Connection } from "../link/connection.js"
import { CONTROLLER_SPEC, ControllerLink } from "../link/controller.js"
import type { JacdacService } from "../link/jacdac.js"
import { isTree, leaves, withValues, type Assignment } from "../link/settings-tree.js"
import { changeStored } from "../link/settings.js"

const LOOK_MILLIS = 100

export interface Commissioning {
    /** What an owner would tell the controller about the simulated rig. */
    options: Options
    /** Replace the stored battery, not only a missing one. */
    newBattery: boolean
    /** Called for each simulated controller, once it has its settings. */
    onReady(notes: string[]): void
}

/**
 * Sets up each simulated controller as it appears. A board on the same bus is left alone: its
 * battery is not ours. Returns a function that stops this.
 */
export function commissionControllers(connection: Connection, job: Commissioning): () => void {
    const seen = new WeakSet<JacdacService>()
    const timer = setInterval(() => {
        for (const service of servicesOn(connection, CONTROLLER_SPEC.serviceClass)) {
            if (seen.has(service)) continue
            seen.add(service)
            commission(new ControllerLink(service), job).catch((error: Error) =>
                job.onReady([`The controller was not set up: ${error.message}`]),
            )
        }
    }, LOOK_MILLIS)
    return () => clearInterval(timer)
}

async function commission(link: ControllerLink, job: Commissioning): Promise<void> {
    if (!(await link.status()).simulated) return
    const battery = { ...job.options.battery }
    const assignments = leaves({ battery }) as Assignment[]
    let differences: string[] = []
    const changed = await changeStored(link, stored => {
        const old = stored.battery
        if (!isTree(old)) return { sensors: job.options.sensors, ...stored, battery }
        differences = Object.entries(battery)
            .filter(([name, value]) => old[name] !== value)
            .map(([name, value]) => `battery.${name}=${value}`)
        if (!job.newBattery) return stored
        // One chemistry's set-points are of no use to another.
        const base = old.chemistry === battery.chemistry ? stored : { ...stored, battery: {} }
        return withValues(base, assignments)
    })
    if (changed) return job.onReady(["The controller has been told about this battery."])
    const hint = `Its stored battery is not this one; to match: mppt config set ${differences.join(" ")}`
    job.onReady(differences.length > 0 && !job.newBattery ? [hint] : [])
}
