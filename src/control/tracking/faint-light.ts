import type { Observation } from "./tracker.js"

/** The peak's share of the open-circuit voltage in weak light, where a first guess matters most. */
const PEAK_SHARE = 0.85
/** Time between looks at the open circuit: long while the panel is alive, short while in doubt. */
const ALIVE_SECONDS = 10
const DOUBT_SECONDS = 0.5
const OPEN_SECONDS = 0.6
/** A panel that lifts the input capacitor by this much while the converter pauses is alive. */
const RISE_VOLTS = 0.3
/** One that does not is dark only if it was pulled down first: an open panel cannot rise either. */
const DRAINED_SHARE = 1.25

/**
 * Works where the current is too small to measure, from the voltage alone: pause, see how high the
 * panel lifts the input capacitor, and hold a share of that. No lift from any voltage means night.
 */
export class FaintLight {
    setpointVolts = 0
    /** The converter should pause. */
    open = false
    dark = false
    private seconds = 0
    private pausedAtVolts = 0
    private doubted = false

    constructor(private readonly tickSeconds: number) {}

    /** `volts` is the open-circuit voltage, or a guess at it. */
    begin(volts: number): void {
        this.setpointVolts = PEAK_SHARE * volts
        this.seconds = DOUBT_SECONDS
        this.open = this.dark = this.doubted = false
    }

    /** `lit`: there is current after all, and the returning sun may have lifted the voltage. */
    step(seen: Observation, lit: boolean): void {
        if (lit) this.setpointVolts = Math.max(this.setpointVolts, PEAK_SHARE * seen.volts)
        if ((this.seconds -= this.tickSeconds) > 0) return
        this.open = !this.open
        if (this.open) {
            this.pausedAtVolts = seen.volts
            this.seconds = OPEN_SECONDS
            return
        }
        const alive = seen.volts > this.pausedAtVolts + RISE_VOLTS
        this.dark = !alive && this.doubted && seen.volts < DRAINED_SHARE * seen.lowestVolts
        this.doubted = !alive
        this.seconds = alive ? ALIVE_SECONDS : DOUBT_SECONDS
        this.setpointVolts = alive ? PEAK_SHARE * seen.volts : 0
    }
}
