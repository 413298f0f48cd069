import type { Config } from "../options.js"
import { S, Sweep } from "./sweep.js"
import type { Observation, Tracker } from "./tracker.js"

/** Decides when the hill under the tracker may no longer be the highest. */
export class Search {
    readonly sweep = new Sweep()
    private readonly everySeconds: number
    private readonly tickSeconds: number
    private readonly ampsNoise: number
    private sinceFullSeconds = 0
    private sinceAnySeconds = 0
    private quietTicks = 0
    private due = true
    private credit = 3
    private lastWatts = 0
    private meanWatts = 0
    private meanShape = 0
    private threshold = S.shift
    private calmTicks = 0
    private alarmed = false

    constructor(config: Config) {
        this.everySeconds = config.scan.everySeconds
        this.tickSeconds = config.tickSeconds
        this.ampsNoise = config.sensors.ampsNoise
    }

    start(openVolts: number): void {
        this.sweep.openVolts = openVolts
        this.due = true
        this.calmTicks = S.calm
    }

    /** The tracker has lost sight of the panel for a while. */
    interrupt(): void {
        if (this.sweep.active) this.due = true
        this.sweep.active = false
        this.quietTicks = 0
    }

    watch(seen: Observation, tracker: Tracker): void {
        const { everySeconds, tickSeconds, sweep } = this
        if (everySeconds === 0) return
        this.sinceFullSeconds += tickSeconds
        this.sinceAnySeconds += tickSeconds
        if (this.credit < 3) this.credit += tickSeconds / 20
        if (seen.amps < 10 * this.ampsNoise + 0.02) return
        const watts = seen.volts * seen.amps
        const noise = 6 * this.ampsNoise * seen.volts
        const stepped = Math.abs(watts - this.lastWatts) > S.step * watts + noise
        this.calmTicks = stepped ? 0 : this.calmTicks + 1
        this.lastWatts = watts
        const shape = Math.log(tracker.optimumVolts) - 0.03 * Math.log(watts)
        if (++this.quietTicks < S.settle) {
            this.meanShape = shape
            this.meanWatts = watts
        } else {
            this.meanShape += ((shape - this.meanShape) * tickSeconds) / 5
            this.meanWatts += ((watts - this.meanWatts) * tickSeconds) / 5
            const shift = shape - this.meanShape
            const doubt = (2 * tracker.spreadVolts) / tracker.optimumVolts
            const changed = sweep.shaded
                ? stepped ||
                  Math.abs(watts - this.meanWatts) > S.drift * watts + noise ||
                  Math.abs(shift) > S.shift + doubt
                : shift > this.threshold + doubt
            if (changed && !this.due && this.credit >= 1) {
                this.credit--
                this.due = true
                this.alarmed = !sweep.shaded
                if (!sweep.shaded) this.threshold *= 1.4
            }
        }
        if (this.alarmed && sweep.shaded) {
            this.threshold = S.shift
            this.alarmed = false
        }
        this.threshold += ((S.shift - this.threshold) * tickSeconds) / 1800
        const full = this.sinceFullSeconds * (sweep.shaded ? S.full : 1) >= everySeconds - 1
        const glance = sweep.shadedAbove && this.sinceAnySeconds * S.glance >= everySeconds
        if (!(full || (this.due && this.calmTicks >= S.calm) || glance)) return
        const upOnly = !full && !this.due
        sweep.begin(seen, !this.due && this.quietTicks > S.settle, upOnly)
        if (!upOnly) this.sinceFullSeconds = 0
        this.sinceAnySeconds = this.quietTicks = 0
        this.due = false
    }
}
