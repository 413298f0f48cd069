/** The motor service applies a write within 11 ms, and then raises the duty by 16/512 per 9 ms. */
const DELAY_SECONDS = 0.01
const RISE_PER_SECOND = 16 / 512 / 0.009

/** Everything between the firmware's duty write and the switch: PWM, watchdog and fast trip. */
export class Gate {
    /** How long the hardware watchdog holds the driver on after an edge; Infinity: none fitted. */
    watchdogSeconds = Infinity
    /** True while a current monitor's ALERT line pulls the driver's enable low. */
    alerted = false
    /** The PWM pin's duty, which runs on whether the driver is enabled or not. */
    pwmDuty = 0
    private fedSeconds = -Number.MAX_VALUE
    private targetSteps = 0
    private readonly writes: { dueSeconds: number; steps: number }[] = []

    constructor(private readonly dutySteps: number) {}

    write(duty: number, nowSeconds: number): void {
        const steps = Math.round(Math.min(Math.max(duty, 0), 1) * this.dutySteps)
        this.writes.push({ dueSeconds: nowSeconds + DELAY_SECONDS, steps })
    }

    /** An edge on the watchdog's pin. */
    feed(nowSeconds: number): void {
        this.fedSeconds = nowSeconds
    }

    enabled(nowSeconds: number): boolean {
        return !this.alerted && nowSeconds - this.fedSeconds < this.watchdogSeconds
    }

    /** When the next pending write takes effect. */
    nextChangeSeconds(): number {
        return this.writes.length > 0 ? this.writes[0].dueSeconds : Infinity
    }

    /** Takes up the writes that are due. */
    accept(nowSeconds: number): void {
        while (this.nextChangeSeconds() <= nowSeconds) {
            this.targetSteps = this.writes[0].steps
            this.writes.shift()
        }
    }

    /** Lets the PWM slew for `seconds`, and returns the duty that reaches the switch. */
    run(nowSeconds: number, seconds: number): number {
        const fastest = this.pwmDuty + RISE_PER_SECOND * seconds
        this.pwmDuty = Math.min(this.targetSteps / this.dutySteps, fastest)
        return this.enabled(nowSeconds) ? this.pwmDuty : 0
    }
}
