import type { Observation } from "./tracker.js"

/** The least ratio between probes. Finer ranks close hills better, and takes longer. */
const STRIDE = 1.045
/** No other hill peaks between these shares of a known peak. */
const HOME_LOW = 0.9
const HOME_HIGH = 1.13
/** A probe counts as reached within this share; a slow converter gets this many ticks for each. */
const REACHED_SHARE = 1.03
const PATIENCE_TICKS = 12
/** While the current still rises by this ratio a tick, the descent is on a flank and goes all the way. */
const STEEP_RATIO = 1.05
/** Under this share of the sweep's highest current, the panel is as good as open. */
const OPEN_SHARE = 0.04
/** No hill peaks above this share of the open-circuit voltage. */
const TOP_SHARE = 0.97
/** Signs of shade: a winner this far from the start, or this far under Isc or open circuit. */
const HOP_RATIO = 1.18
const HOP_RATIO_FROM_GUESS = 1.22
const SHADED_AMPS_RATIO = 1.35
const SHADED_VOLTS_SHARE = 0.58

/**
 * One branch-and-bound search for the highest hill: down to a first voltage, then up. Current never
 * rises with voltage, so after a reading of I amps nothing below P_best / I volts can win.
 */
export class Sweep {
    active = false
    startVolts = 0
    bestVolts = 0
    bestWatts = 0
    /** The open-circuit voltage as last seen. */
    openVolts = 0
    /** The highest current of this sweep. */
    mostAmps = 0
    private bestAmps = 0
    private atPeak = false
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
        this.bestVolts = this.startVolts = seen.volts
        this.atPeak = atPeak
        this.targetVolts = fromVolts
    }

    /** Returns the next voltage to probe, or `bestVolts` when done. Every reading on the way counts. */
    step(seen: Observation): number {
        const { volts, amps } = seen
        if (volts * amps > this.bestWatts) {
            this.bestWatts = volts * amps
            this.bestVolts = volts
            this.bestAmps = amps
        }
        const steep = this.ticks > 0 && amps > STEEP_RATIO * this.mostAmps
        if (amps > this.mostAmps) this.mostAmps = amps
        const open = amps <= OPEN_SHARE * this.mostAmps
        if (open || volts > this.openVolts) this.openVolts = volts

        let next = Math.max(this.targetVolts, seen.lowestVolts)
        const patient = ++this.ticks < PATIENCE_TICKS
        // A reading above the target says nothing of the voltages in between.
        const slack = this.descending ? (steep ? 1 : REACHED_SHARE) : STRIDE
        if (patient && volts > slack * next) return next
        this.descending = false
        if (!patient || volts * REACHED_SHARE > next) {
            next = STRIDE * Math.max(volts, next)
            this.ticks = 0
        }
        next = open ? Infinity : Math.max(next, this.bestWatts / amps)
        const pastHome = HOME_HIGH * this.startVolts
        if (this.atPeak && next > HOME_LOW * this.startVolts && next < pastHome) next = pastHome
        this.active = next < TOP_SHARE * this.openVolts && next < seen.highestVolts
        return this.active ? (this.targetVolts = next) : this.bestVolts
    }

    /** Whether the finished sweep saw a curve that even light cannot give. A guess may be far off. */
    sawShade(fromGuess: boolean): boolean {
        const { bestVolts, startVolts } = this
        const hop = fromGuess ? HOP_RATIO_FROM_GUESS : HOP_RATIO
        return (
            bestVolts > hop * startVolts ||
            startVolts > hop * bestVolts ||
            this.mostAmps > SHADED_AMPS_RATIO * this.bestAmps ||
            bestVolts < SHADED_VOLTS_SHARE * this.openVolts
        )
    }
}
