/** How fast `liveliness` forgets: about a second's worth of ticks. */
const LIVELINESS_RATE = 1 / 32

/** One sensor: its last possible value, and how long it has stood still. */
export class Channel {
    value = 0
    present = false
    /** Ticks with the very same reading, counted only while it ought to move. */
    stillTicks = 0
    /** The share of recent readings that differed from the one before, as of the last change. */
    liveliness = 0

    constructor(
        private readonly low: number,
        private readonly high: number,
        private readonly optional: boolean,
    ) {}

    /** False for a reading that cannot be true; `value` then keeps the last one that could. */
    accept(reading: number | undefined, shouldMove: boolean): boolean {
        if (typeof reading !== "number") {
            this.present = false
            this.stillTicks = 0
            return this.optional && reading === undefined
        }
        if (!(reading > this.low && reading < this.high)) return false
        this.present = true
        if (reading !== this.value) {
            const kept = this.liveliness / (1 + LIVELINESS_RATE * this.stillTicks)
            this.liveliness = kept + LIVELINESS_RATE * (1 - kept)
            this.value = reading
            this.stillTicks = 0
        } else if (shouldMove) this.stillTicks++
        return true
    }
}
