import { ratedAmps } from "../../src/control/charging/limiter.js"
import type { Config, Fault, Stage } from "../../src/control/index.js"
import type { Sample } from "../engine/engine.js"
import type { Battery } from "../plant/battery.js"

/** Where the energy that was available and not harvested went. */
export interface Losses {
    /** Off the peak, start-up and searching included. */
    trackingWh: number
    /** Left in the panel on purpose, at a limit of voltage, current or heat. */
    heldBackWh: number
    /** Switched off by a fault, waiting to start again after one, or with no battery to charge. */
    faultWh: number
}

const AT_VOLTAGE: readonly Stage[] = ["absorption", "equalize", "float", "rest"]
/** A current or a voltage this close to its limit is being held there… */
const AMPS_SHARE = 0.98
const VOLTS_SHARE = 0.995
/** …and still is for this long, while it ripples by a duty step. */
const LIMIT_SECONDS = 1

/** Books each tick's lost energy to its cause, judged from the plant and the stage. */
export class Ledger implements Losses {
    trackingWh = 0
    heldBackWh = 0
    faultWh = 0
    readonly stageSeconds: Partial<Record<Stage, number>> = {}
    readonly faultSeconds: Partial<Record<Fault, number>> = {}
    private last: Sample | undefined
    private cause: keyof Losses = "trackingWh"
    private limitedUntilSeconds = -1

    constructor(private readonly config: Config) {}

    add(sample: Sample, { loadAmps, connected }: Pick<Battery, "loadAmps" | "connected">): void {
        this.close(sample.seconds, sample.availableWh - sample.harvestedWh)
        this.last = sample
        if (sample.enabled && this.atLimit(sample, loadAmps))
            this.limitedUntilSeconds = sample.seconds + LIMIT_SECONDS
        const limited = sample.seconds < this.limitedUntilSeconds
        if (sample.stage === "fault" || !connected) this.cause = "faultWh"
        else if (limited || AT_VOLTAGE.includes(sample.stage)) this.cause = "heldBackWh"
        // A wait belongs to whatever stopped the converter.
        else if (sample.stage !== "waiting") this.cause = "trackingWh"
    }

    /** Books the time since the last sample, given the whole run's lost energy so far. */
    close(seconds: number, lostWh: number): void {
        const { last } = this
        if (!last) return
        const span = seconds - last.seconds
        this[this.cause] += lostWh - (last.availableWh - last.harvestedWh)
        this.stageSeconds[last.stage] = (this.stageSeconds[last.stage] ?? 0) + span
        if (last.fault) this.faultSeconds[last.fault] = (this.faultSeconds[last.fault] ?? 0) + span
        this.last = undefined
    }

    private atLimit(sample: Sample, loadAmps: number): boolean {
        const { battery, limits } = this.config
        const converterAmps = ratedAmps(limits, sample.heatsinkCelsius)
        return (
            sample.batteryVolts > VOLTS_SHARE * battery.absorptionVoltsPerCell * battery.cells ||
            sample.batteryAmps > AMPS_SHARE * limits.chargeAmps ||
            sample.batteryAmps + loadAmps > AMPS_SHARE * converterAmps
        )
    }
}
