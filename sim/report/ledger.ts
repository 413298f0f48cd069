import type { Fault, LimitsConfig, Stage } from "../../src/control/index.js"
import type { Sample } from "../engine/engine.js"

/** Where the energy that was available and not harvested went. */
export interface Losses {
    /** Off the peak, start-up and searching included. */
    trackingWh: number
    /** Left in the panel on purpose, at a limit of voltage, current or heat. */
    heldBackWh: number
    /** Switched off by a fault, or waiting to start again after one. */
    faultWh: number
}

const AT_VOLTAGE: readonly Stage[] = ["absorption", "equalize", "float", "rest"]
/** A current this close to its limit is being held there… */
const LIMIT_SHARE = 0.98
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

    constructor(private readonly limits: LimitsConfig) {}

    /** `loadAmps` is the load's share of the converter's current. */
    add(sample: Sample, loadAmps: number): void {
        this.close(sample.seconds, sample.availableWh - sample.harvestedWh)
        this.last = sample
        if (sample.enabled && this.atLimit(sample, loadAmps))
            this.limitedUntilSeconds = sample.seconds + LIMIT_SECONDS
        const limited = sample.seconds < this.limitedUntilSeconds
        if (sample.stage === "fault" || (this.cause === "faultWh" && sample.stage === "waiting"))
            this.cause = "faultWh"
        else this.cause = limited || AT_VOLTAGE.includes(sample.stage) ? "heldBackWh" : "trackingWh"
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

    private atLimit({ batteryAmps, heatsinkCelsius }: Sample, loadAmps: number): boolean {
        const { chargeAmps, converterAmps, derateCelsius, heatsinkCelsius: hottest } = this.limits
        const derating = Math.min(1, (hottest - heatsinkCelsius) / (hottest - derateCelsius))
        return (
            batteryAmps > LIMIT_SHARE * chargeAmps ||
            batteryAmps + loadAmps > LIMIT_SHARE * derating * converterAmps
        )
    }
}
