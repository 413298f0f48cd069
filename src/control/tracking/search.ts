import type { Config } from "../options.js"
import { S, Sweep } from "./sweep.js"
import type { Observation, Tracker } from "./tracker.js"

/** Decides when the hill under the tracker may no longer be the highest. */
export class Search {
    readonly sweep: Sweep
    private readonly everySeconds: number
    private readonly tickSeconds: number
    private readonly ampsNoise: number
    private sinceFullSeconds = 0
    private sinceAnySeconds = 0
    private warySeconds = 0
    private quietTicks = 0
    private due = false
    private credit = 3
    private lastWatts = 0
    private fastWatts = 0
    private meanWatts = 0
    private meanShape = 0
    private threshold = S.shift
    private calmTicks = 0
    private dueTicks = 0
    private ceilingAmps = 0

    constructor(config: Config) {
        this.sweep = new Sweep(config.sensors.ampsNoise)
        this.everySeconds = config.scan.everySeconds
        this.tickSeconds = config.tickSeconds
        this.ampsNoise = config.sensors.ampsNoise
    }

    start(openVolts: number): void {
        this.sweep.openVolts = openVolts
        this.sinceFullSeconds = this.everySeconds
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
        this.warySeconds -= tickSeconds
        if (sweep.shaded) {
            sweep.shaded = false
            this.warySeconds = 3 * everySeconds
            this.threshold = S.shift
        }
        const wary = this.warySeconds > 0
        if (this.credit < 3) this.credit += tickSeconds / S.refill
        this.ceilingAmps = Math.max(this.ceilingAmps * (1 - tickSeconds / 3600), Math.max(1.1 * seen.amps, this.quietTicks ? 0 : sweep.mostAmps))
        if (seen.amps < 10 * this.ampsNoise + 0.02) return
        const watts = seen.volts * seen.amps
        const noise = 6 * this.ampsNoise * seen.volts
        const change = watts - this.lastWatts
        this.lastWatts = watts
        const stepped = Math.abs(change) > S.step * watts + noise
        this.fastWatts += (stepped ? 1 : S.fast) * (watts - this.fastWatts)
        this.calmTicks = stepped || Math.abs(watts - this.fastWatts) > S.steady * watts + noise / 3 ? 0 : this.calmTicks + 1
        const shape = Math.log(tracker.optimumVolts) - S.tilt * Math.log(watts)
        const doubt = tracker.spreadVolts / tracker.optimumVolts
        if (++this.quietTicks < S.settle) {
            this.meanShape = shape
            this.fastWatts = this.meanWatts = watts
        } else {
            this.meanShape += ((shape - this.meanShape) * tickSeconds) / 5
            this.meanWatts += ((watts - this.meanWatts) * tickSeconds) / 5
            const shift = shape - this.meanShape
            const shifted = (wary ? Math.abs(shift) : shift) > this.threshold + doubt
            const changed = wary
                ? stepped || Math.abs(watts - this.meanWatts) > S.drift * watts + noise
                : -change > S.big * watts + noise
            if ((changed || shifted) && !this.due && this.credit >= 1) {
                this.credit--
                this.due = true
                this.dueTicks = 0
                if (!wary && !changed) this.threshold *= 1.5
            }
        }
        this.threshold += ((S.shift - this.threshold) * tickSeconds) / 1800
        let fromVolts = 0
        if (this.due && this.calmTicks < S.calm && ++this.dueTicks < 100) return
        const full = this.sinceFullSeconds * (wary ? S.full : 1) >= everySeconds - 1
        if (!full) {
            if (this.due) fromVolts = watts / this.ceilingAmps
            else if (wary && seen.volts < 0.73 * sweep.openVolts && this.sinceAnySeconds * S.glance >= everySeconds) fromVolts = seen.volts
            else return
        }
        sweep.begin(seen, fromVolts, !this.due && this.quietTicks > S.settle)
        if (fromVolts < seen.lowestVolts || (wary && this.due)) this.sinceFullSeconds = 0
        this.sinceAnySeconds = this.quietTicks = 0
        this.due = false
    }
}
