import type { Observation } from "./tracker.js"

export const S = { stride: 1.07, homeLow: 0.9, homeHigh: 1.13, shift: 0.025, step: 0.012, glance: 25, full: 5, settle: 12, drift: 0.04, calm: 2, big: 0.04, refill: 20, steady: 0.004, fast: 0.15, tilt: 0.02 }
/** A probe counts as reached within this share; a slow converter gets this many ticks for each. */
const REACHED_SHARE = 1.03
const PATIENCE_TICKS = 12

/**
 * One branch-and-bound search for the highest hill. Current never rises with voltage, so after a
 * reading of I amps nothing below P_best / I volts can win, and the search jumps straight there.
 */
export class Sweep {
    active = false
    bestVolts = 0
    /** The curve showed a second plateau of current, so some substrings are shaded. */
    shaded = false
    /** The open-circuit voltage as last seen. */
    openVolts = 0
    /** The most current in this sweep. */
    mostAmps = 0
    private bestWatts = 0
    private bestAmps = 0
    private homeVolts = 0
    private startVolts = 0
    private descending = false
    private targetVolts = 0
    private ticks = 0

    constructor(private readonly ampsNoise: number) {}

    /** Searches from `fromVolts` up. `atPeak`: the present point is the top of its hill. */
    begin(seen: Observation, fromVolts: number, atPeak: boolean): void {
        this.active = this.descending = true
        this.mostAmps = this.ticks = 0
        // A rival must win by more than the noise.
        this.bestWatts = seen.volts * (seen.amps + 2 * this.ampsNoise)
        this.bestAmps = seen.amps
        this.bestVolts = seen.volts
        this.startVolts = seen.volts
        this.homeVolts = atPeak ? seen.volts : 0
        this.targetVolts = fromVolts
    }

    /** Returns the next voltage to probe, or `bestVolts` when done. */
    step(seen: Observation): number {
        const { volts, amps } = seen
        if (volts * amps > this.bestWatts) {
            this.bestWatts = volts * amps
            this.bestVolts = volts
            this.bestAmps = amps
        }
        if (amps > this.mostAmps) this.mostAmps = amps
        const open = amps < 0.04 * this.mostAmps
        if (open || volts > this.openVolts) this.openVolts = volts

        let next = Math.max(this.targetVolts, seen.lowestVolts)
        const patient = ++this.ticks < PATIENCE_TICKS
        // A reading above the target says nothing of the voltages in between.
        if (patient && volts > (this.descending ? REACHED_SHARE : S.stride) * next) return next
        this.descending = false
        if (!patient || volts * REACHED_SHARE > next) {
            next = S.stride * Math.max(volts, next)
            this.ticks = 0
        }
        next = open ? Infinity : Math.max(next, this.bestWatts / amps)
        const homeVolts = this.homeVolts
        if (next > S.homeLow * homeVolts && next < S.homeHigh * homeVolts) next = S.homeHigh * homeVolts
        if (next < Math.min(0.97 * this.openVolts, seen.highestVolts)) return (this.targetVolts = next)

        this.active = false
        const hop = this.bestVolts / this.startVolts
        this.shaded = hop < 0.85 || hop > 1.18 || this.mostAmps > 1.35 * this.bestAmps || this.bestVolts < 0.58 * this.openVolts
        return this.bestVolts
    }
}
