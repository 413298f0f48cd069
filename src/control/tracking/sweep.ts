import type { Observation } from "./tracker.js"

export const S = {
    stride: 1.07,
    homeLow: 0.9,
    homeHigh: 1.14,
    shift: 0.03,
    step: 0.015,
    glance: 25,
    full: 5,
    settle: 12,
    drift: 0.1,
    calm: 2,
}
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
    /** The curve has a second plateau of current, so some substrings are shaded. */
    shaded = false
    /** One of those plateaus lies above `bestVolts`. */
    shadedAbove = false
    /** The highest open-circuit voltage seen. */
    openVolts = 0
    private bestWatts = 0
    private bestAmps = 0
    private shortAmps = 0
    private litVolts = 0
    private homeVolts = 0
    private targetVolts = 0
    private ticks = 0

    /** `atPeak`: the present point is a known peak. `upOnly`: skip the voltages below it. */
    begin(seen: Observation, atPeak: boolean, upOnly: boolean): void {
        this.active = true
        this.bestWatts = this.shortAmps = this.litVolts = this.ticks = 0
        this.homeVolts = atPeak ? seen.volts : 0
        this.targetVolts = upOnly ? seen.volts : 0
    }

    /** Returns the next voltage to probe, or `bestVolts` when done. */
    step(seen: Observation): number {
        const { volts, amps } = seen
        if (volts * amps > this.bestWatts) {
            this.bestWatts = volts * amps
            this.bestVolts = volts
            this.bestAmps = amps
        }
        if (amps > this.shortAmps) this.shortAmps = amps
        const lit = amps > 0.04 * this.shortAmps
        if (lit && volts > this.litVolts) this.litVolts = volts
        if (volts > this.openVolts) this.openVolts = volts

        const descending = this.targetVolts === 0
        const reached = descending
            ? volts < REACHED_SHARE * seen.lowestVolts
            : volts * REACHED_SHARE > this.targetVolts && volts < 1.1 * this.targetVolts
        if (!reached && (lit || descending) && ++this.ticks < PATIENCE_TICKS)
            return this.targetVolts

        let next = lit
            ? Math.max(this.bestWatts / amps, S.stride * Math.max(volts, this.targetVolts))
            : Infinity
        const homeVolts = this.homeVolts
        if (next > S.homeLow * homeVolts && next < S.homeHigh * homeVolts)
            next = S.homeHigh * homeVolts
        this.ticks = 0
        if (next < Math.min(1.1 * this.openVolts, seen.highestVolts))
            return (this.targetVolts = next)

        this.active = false
        this.shadedAbove =
            this.litVolts > 1.28 * this.bestVolts || this.bestVolts < 0.62 * this.openVolts
        this.shaded = this.shadedAbove || this.shortAmps > 1.25 * this.bestAmps
        return this.bestVolts
    }
}
