import { setImmediate } from "node:timers/promises"
import { configure, type Fault, type Stage, type TrackerName } from "../../src/control/index.js"
import type { Engine, FirmwareCost, Observer, Setup } from "../engine/engine.js"
import { HostEngine } from "../engine/host.js"
import { Ledger } from "./ledger.js"
import { Trace } from "./trace.js"

export const ENGINES = ["host", "vm"] as const
export type EngineName = (typeof ENGINES)[number]

/** The figures of one run, as `--json` prints them. */
export interface Outcome {
    tracker: TrackerName
    engine: EngineName
    /** Harvested over available, 0 to 1; 0 when nothing was available. */
    efficiency: number
    harvestedWh: number
    availableWh: number
    /** Out of the converter, after its losses. */
    deliveredWh: number
    trackingLossWh: number
    heldBackWh: number
    faultLossWh: number
    stageSeconds: Partial<Record<Stage, number>>
    faultSeconds: Partial<Record<Fault, number>>
    firmware?: FirmwareCost
}

export interface Run {
    outcome: Outcome
    trace: Trace
}

export interface Watchers {
    onSample?: Observer
    /** The share of the run that is done. */
    onProgress?: (share: number) => void
}

/** Between stretches of this length the process can show progress and hear an interrupt. */
const STRETCH_SECONDS = 20

/** Runs one setup to its end, in constant memory. */
export async function record(setup: Setup, name: EngineName, watch: Watchers = {}): Promise<Run> {
    const config = configure(setup.options)
    const { seconds } = setup.scenario
    const engine = await start(setup, name)
    const { plant } = engine
    const ledger = new Ledger(config)
    const trace = new Trace(Math.round(seconds / config.tickSeconds), ledger)
    const observe: Observer = sample => {
        ledger.add(sample, plant.battery)
        trace.add(sample)
        watch.onSample?.(sample)
    }
    for (let until = 0; until < seconds;) {
        until = Math.min(until + STRETCH_SECONDS, seconds)
        await engine.run(until, observe)
        watch.onProgress?.(until / seconds)
        await setImmediate()
    }
    const harvestedWh = plant.harvestedJoules / 3600
    const availableWh = plant.availableJoules / 3600
    ledger.close(plant.seconds, availableWh - harvestedWh)
    trace.flush()
    const outcome = {
        tracker: config.tracker,
        engine: name,
        efficiency: availableWh > 0 ? Math.max(0, harvestedWh / availableWh) : 0,
        harvestedWh,
        availableWh,
        deliveredWh: plant.deliveredJoules / 3600,
        trackingLossWh: ledger.trackingWh,
        heldBackWh: ledger.heldBackWh,
        faultLossWh: ledger.faultWh,
        stageSeconds: toMilliseconds(ledger.stageSeconds),
        faultSeconds: toMilliseconds(ledger.faultSeconds),
        firmware: engine.firmware?.(),
    }
    return { outcome, trace }
}

async function start(setup: Setup, name: EngineName): Promise<Engine> {
    if (name === "host") return new HostEngine(setup)
    // Loaded only when asked for: it brings in Jacdac and the compiler.
    const { createVmEngine } = await import("../engine/vm.js")
    return createVmEngine(setup)
}

function toMilliseconds(seconds: Record<string, number>): Record<string, number> {
    const rounded = Object.entries(seconds).map(([key, s]) => [key, Math.round(s * 1000) / 1000])
    return Object.fromEntries(rounded)
}
