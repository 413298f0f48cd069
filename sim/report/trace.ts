import type { Sample } from "../engine/engine.js"
import type { Losses } from "./ledger.js"

/** However long the run, a plot has at most this many points. */
export const MAX_POINTS = 2000

const AVERAGED = [
    "seconds",
    "irradiance",
    "cellCelsius",
    "pvVolts",
    "pvAmps",
    "availableWatts",
    "optimumVolts",
    "batteryVolts",
    "batteryAmps",
    "stateOfCharge",
] as const

/** The mean of neighbouring ticks, except where a mean would hide something. */
export interface TracePoint extends Record<(typeof AVERAGED)[number], number> {
    pvWatts: number
    highestBatteryVolts: number
    /** Means over the ticks with the converter on; NaN if there were none. */
    estimateVolts: number
    spreadVolts: number
    /** The last stage, but a fault in any of the ticks wins. */
    state: string
    /** Since the start of the run. */
    trackingWh: number
    heldBackWh: number
}

/** A run's samples, thinned as they arrive, so that memory and report stay small. */
export class Trace {
    readonly ticksPerPoint: number
    readonly points: TracePoint[] = []
    private readonly pending: Sample[] = []

    constructor(
        ticks: number,
        private readonly losses: Losses,
    ) {
        this.ticksPerPoint = Math.max(1, Math.ceil(ticks / MAX_POINTS))
    }

    add(sample: Sample): void {
        if (this.pending.push(sample) === this.ticksPerPoint) this.flush()
    }

    /** Makes a point of the samples that are waiting. */
    flush(): void {
        const samples = this.pending.splice(0)
        if (samples.length === 0) return
        const running = samples.filter(({ enabled, estimateVolts }) => enabled && estimateVolts > 0)
        const means = AVERAGED.map(key => [key, mean(samples, sample => sample[key])])
        this.points.push({
            ...(Object.fromEntries(means) as Record<(typeof AVERAGED)[number], number>),
            pvWatts: mean(samples, ({ pvVolts, pvAmps }) => pvVolts * pvAmps),
            highestBatteryVolts: samples.reduce((most, s) => Math.max(most, s.batteryVolts), 0),
            estimateVolts: mean(running, sample => sample.estimateVolts),
            spreadVolts: mean(running, sample => sample.spreadVolts),
            state: samples.find(({ fault }) => fault)?.fault ?? samples[samples.length - 1].stage,
            trackingWh: this.losses.trackingWh,
            heldBackWh: this.losses.heldBackWh,
        })
    }
}

function mean(samples: Sample[], value: (sample: Sample) => number): number {
    return samples.reduce((sum, sample) => sum + value(sample), 0) / samples.length
}
