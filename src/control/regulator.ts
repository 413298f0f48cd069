import { clamp } from "./clamp.js"
import type { Config } from "./options.js"
import type { Screen } from "./protection/screen.js"
import type { Observation } from "./tracking/tracker.js"

export const R = { rate: 0.15, band: 3, ki: 0.7, kp: 0.5, kc: 0.1, dcm: 0.97 }
const DIODE_VOLTS = 0.45
/** The motor service cannot raise the duty faster, and a larger rise would only wind up. */
const RISE_PER_SECOND = 3.4
const NOISE_RATE = 0.02

/**
 * Turns a panel voltage into a duty. In continuous conduction D (V + V_diode) is nearly constant,
 * so that product is learned and divided by the set-point. In discontinuous conduction the duty
 * sets the input current, and a PI loop drives the input capacitor. Both start from the duty
 * that was really applied, so neither can wind up.
 */
export class Regulator {
    /** In force now, rounded to the converter's steps. */
    duty = 0
    private readonly observation: Observation
    private readonly pulseOhms: number
    private readonly capacitorSiemens: number
    private readonly voltsNoise: number
    private noiseVolts: number
    private outputVolts = 0
    private batteryVolts = 0
    private errorVolts = 0
    private discontinuous = true

    constructor(private readonly config: Config) {
        const converter = config.converter
        this.pulseOhms = 2e-3 * converter.inductorMicrohenries * converter.switchingKilohertz
        this.capacitorSiemens = (1e-6 * converter.inputMicrofarads) / config.tickSeconds
        this.noiseVolts = this.voltsNoise = config.sensors.voltsNoise + 1e-4
        const highestVolts = config.limits.pvVolts
        this.observation = { volts: 0, amps: 0, settledVolts: 0, lowestVolts: 0, highestVolts }
    }

    reset(): void {
        this.duty = this.outputVolts = this.errorVolts = 0
    }

    /** Learns from this tick's readings, and says what a tracker may know of them. */
    observe(seen: Screen): Observation {
        const { duty, observation } = this
        const { pvVolts, pvAmps, batteryVolts } = seen
        const outputVolts = duty * (pvVolts + DIODE_VOLTS)
        const idleVolts = R.dcm * (batteryVolts + DIODE_VOLTS)
        const ratio = batteryVolts / pvVolts
        const boundaryAmps = (ratio * ratio * (pvVolts - batteryVolts)) / this.pulseOhms
        this.discontinuous = outputVolts < idleVolts && pvAmps < 2 * boundaryAmps
        this.batteryVolts = batteryVolts
        observation.volts = observation.settledVolts = pvVolts
        observation.amps = pvAmps

        if (this.discontinuous || duty === 0) this.outputVolts = outputVolts
        else {
            const residualVolts = (outputVolts - this.outputVolts) / duty
            const size = residualVolts < 0 ? -residualVolts : residualVolts
            const noise = this.noiseVolts
            // Follows the median residual, which steps and sweeps hardly move.
            if (size < 0.7 * noise) {
                if (3 * noise > this.voltsNoise) this.noiseVolts *= 1 - NOISE_RATE
            } else if (noise < 4 * this.voltsNoise) this.noiseVolts *= 1 + NOISE_RATE
            const band = R.band * noise
            const real = size > band ? 1 - (band * band) / (size * size) : 0
            observation.settledVolts -= (1 - real) * residualVolts
            this.outputVolts += (R.rate + (1 - R.rate) * real) * residualVolts * duty
        }
        const floorVolts = this.outputVolts > idleVolts ? this.outputVolts : idleVolts
        observation.lowestVolts = floorVolts / this.config.converter.maxDuty - DIODE_VOLTS
        return observation
    }

    /** The duty that should bring the panel to `setpointVolts` by the next tick. */
    dutyFor(setpointVolts: number): number {
        const { duty, observation } = this
        const errorVolts = observation.volts - setpointVolts
        const errorChange = errorVolts - this.errorVolts
        this.errorVolts = errorVolts
        const swingVolts = setpointVolts + DIODE_VOLTS
        const spanVolts = observation.volts - this.batteryVolts
        if (!this.discontinuous || spanVolts <= 0)
            return (duty > 0 ? this.outputVolts : this.batteryVolts) / swingVolts

        const pulseSiemens = (duty * duty) / this.pulseOhms
        const loadSiemens = pulseSiemens * (1 + spanVolts / observation.volts)
        const inputAmps =
            pulseSiemens * spanVolts +
            (R.ki * loadSiemens + R.kc * this.capacitorSiemens) * errorVolts +
            R.kp * this.capacitorSiemens * errorChange
        if (inputAmps <= 0) return 0
        const pulsed = ((inputAmps * this.pulseOhms) / spanVolts) ** 0.5
        const continuous = (this.batteryVolts + DIODE_VOLTS) / swingVolts
        return pulsed < continuous ? pulsed : continuous
    }

    /** Bounds `duty`, rounds it to a step that the converter has, and takes it as applied. */
    apply(duty: number): number {
        const { converter, tickSeconds } = this.config
        const fastest = this.duty + RISE_PER_SECOND * tickSeconds
        const steps = Math.floor(clamp(duty, 0, fastest) * converter.dutySteps + 0.5)
        const rounded = steps / converter.dutySteps
        return (this.duty = rounded < converter.maxDuty ? rounded : converter.maxDuty)
    }
}
