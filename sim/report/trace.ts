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
    private pool = new Pool()

    constructor(
        ticks: number,
        private readonly losses: Losses,
    ) {
        this.ticksPerPoint = Math.max(1, Math.ceil(ticks / MAX_POINTS))
    }

    add(sample: Sample): void {
        this.pool.add(sample)
        if (this.pool.ticks === this.ticksPerPoint) this.flush()
    }

    /** Makes a point of the samples that are waiting. */
    flush(): void {
        if (this.pool.ticks > 0) this.points.push(this.pool.point(this.losses))
        this.pool = new Pool()
    }
}

/** Running sums over the ticks of one point. */
class Pool {
    ticks = 0
    private runningTicks = 0
    private readonly sums = new Float64Array(AVERAGED.length)
    private watts = 0
    private estimateVolts = 0
    private spreadVolts = 0
    private highestBatteryVolts = 0
    private stage = ""
    private fault: string | undefined

    add(sample: Sample): void {
        this.ticks++
        for (let i = 0; i < AVERAGED.length; i++) this.sums[i] += sample[AVERAGED[i]]
        this.watts += sample.pvVolts * sample.pvAmps
        this.highestBatteryVolts = Math.max(this.highestBatteryVolts, sample.batteryVolts)
        this.stage = sample.stage
        this.fault ??= sample.fault
        if (!sample.enabled || !(sample.estimateVolts > 0)) return
        this.runningTicks++
        this.estimateVolts += sample.estimateVolts
        this.spreadVolts += sample.spreadVolts
    }

    point({ trackingWh, heldBackWh }: Losses): TracePoint {
        const means = AVERAGED.map((key, i) => [key, this.sums[i] / this.ticks])
        return {
            ...(Object.fromEntries(means) as Record<(typeof AVERAGED)[number], number>),
            pvWatts: this.watts / this.ticks,
            highestBatteryVolts: this.highestBatteryVolts,
            estimateVolts: this.estimateVolts / this.runningTicks,
            spreadVolts: this.spreadVolts / this.runningTicks,
            state: this.fault ?? this.stage,
            trackingWh,
            heldBackWh,
        }
    }
}
