import { clamp } from "./clamp.js"
import type { Config } from "./options.js"
import type { Screen } from "./protection/screen.js"
import type { Observation } from "./tracking/tracker.js"

export const R = { rate: 0.15, band: 3, alpha: 0.4, g: 0.6, ampsBand: 4, dcm: 0.97, old: 0.3 }
const DIODE_VOLTS = 0.45
/** The motor service cannot raise the duty faster, and a larger rise would only wind up. */
const RISE_PER_SECOND = 3.4
const NOISE_RATE = 0.02

/**
 * Turns a panel voltage into a duty. In continuous conduction D (V + V_diode) is nearly constant,
 * so that product is learned and divided by the set-point. In discontinuous conduction the duty
 * sets the input current, so the panel's current is learned and the input capacitor's is added.
 * Both learn from the duty that was really applied, so neither can wind up.
 */
export class Regulator {
    /** In force now, rounded to the converter's steps. */
    duty = 0
    private readonly observation: Observation
    /** 2 L f: in discontinuous conduction the input current is D² (V − V_battery) over this. */
    private readonly pulseOhms: number
    private readonly capacitorSiemens: number
    private readonly fastestRise: number
    private readonly voltsNoise: number
    private noiseVolts: number
    private batteryVolts = 0
    private discontinuous = false
    /** What is learned in each mode. */
    private outputVolts = 0
    private supplyAmps = 0

    constructor(private readonly config: Config) {
        const converter = config.converter
        this.pulseOhms = 2e-3 * converter.inductorMicrohenries * converter.switchingKilohertz
        this.capacitorSiemens = (1e-6 * converter.inputMicrofarads) / config.tickSeconds
        this.fastestRise = RISE_PER_SECOND * config.tickSeconds
        this.noiseVolts = this.voltsNoise = config.sensors.voltsNoise + 1e-4
        const highestVolts = config.limits.pvVolts
        this.observation = { volts: 0, amps: 0, settledVolts: 0, lowestVolts: 0, highestVolts }
    }

    reset(): void {
        this.duty = 0
        this.discontinuous = false
    }

    /** Learns from this tick's readings, and says what a tracker may know of them. */
    observe(seen: Screen): Observation {
        const { duty, observation } = this
        const { pvVolts, pvAmps, batteryVolts } = seen
        const outputVolts = duty * (pvVolts + DIODE_VOLTS)
        const idleVolts = R.dcm * (batteryVolts + DIODE_VOLTS)
        const ratio = batteryVolts / pvVolts
        const boundaryAmps = (ratio * ratio * (pvVolts - batteryVolts)) / this.pulseOhms
        const discontinuous = duty === 0 || (outputVolts < idleVolts && pvAmps < 2 * boundaryAmps)
        this.batteryVolts = batteryVolts
        observation.settledVolts = pvVolts
        if (discontinuous) {
            this.outputVolts = outputVolts
            if (this.discontinuous) this.learnSupply(pvVolts, pvAmps)
            else this.supplyAmps = pvAmps
        } else this.learnOutput(outputVolts)
        this.discontinuous = discontinuous
        observation.volts = pvVolts
        observation.amps = pvAmps
        const floorVolts = this.outputVolts > idleVolts ? this.outputVolts : idleVolts
        observation.lowestVolts = floorVolts / this.config.converter.maxDuty - DIODE_VOLTS
        return observation
    }

    /** The duty that should bring the panel to `setpointVolts` by the next tick. */
    dutyFor(setpointVolts: number): number {
        const { volts, amps } = this.observation
        const outputVolts = this.discontinuous ? this.batteryVolts + DIODE_VOLTS : this.outputVolts
        const continuous = outputVolts / (setpointVolts + DIODE_VOLTS)
        const spanVolts = setpointVolts - this.batteryVolts
        // A large step up may end in discontinuous conduction, wherever it starts.
        if (spanVolts <= 0 || !(this.discontinuous || setpointVolts > 1.1 * volts)) return continuous

        const supplyAmps = this.discontinuous ? this.supplyAmps : amps
        const squarePerAmp = this.pulseOhms / spanVolts
        const siemens = R.g * this.capacitorSiemens + (this.discontinuous ? supplyAmps / volts : 0)
        const inputAmps = supplyAmps + siemens * (volts - setpointVolts)
        const pulsed = inputAmps > 0 ? (inputAmps * squarePerAmp) ** 0.5 : 0
        return pulsed < continuous ? pulsed : continuous
    }

    /** Bounds `duty`, rounds it to a step that the converter has, and takes it as applied. */
    apply(duty: number): number {
        const { dutySteps, maxDuty } = this.config.converter
        const bounded = clamp(duty, 0, this.duty + this.fastestRise)
        const rounded = Math.floor(bounded * dutySteps + 0.5) / dutySteps
        return (this.duty = rounded < maxDuty ? rounded : maxDuty)
    }

    private learnOutput(outputVolts: number): void {
        const residualVolts = (outputVolts - this.outputVolts) / this.duty
        const size = residualVolts < 0 ? -residualVolts : residualVolts
        const noise = this.noiseVolts
        // Follows the median residual, which steps and sweeps hardly move.
        if (size < 0.7 * noise) {
            if (3 * noise > this.voltsNoise) this.noiseVolts *= 1 - NOISE_RATE
        } else if (noise < 4 * this.voltsNoise) this.noiseVolts *= 1 + NOISE_RATE
        const real = beyond(size, R.band * noise)
        this.observation.settledVolts -= (1 - real) * residualVolts
        this.outputVolts += (R.rate + (1 - R.rate) * real) * residualVolts * this.duty
    }

    private learnSupply(volts: number, amps: number): void {
        const last = this.observation
        const riseVolts = volts - last.volts
        const spanVolts = volts - R.old * riseVolts - this.batteryVolts
        const drawnAmps = (this.duty * this.duty * spanVolts) / this.pulseOhms
        const suppliedAmps = drawnAmps + this.capacitorSiemens * riseVolts
        const changeAmps = amps - last.amps
        const real = beyond(Math.abs(changeAmps), R.ampsBand * this.config.sensors.ampsNoise + 0.02 * amps)
        const expectedAmps = this.supplyAmps + real * changeAmps
        this.supplyAmps = Math.max(expectedAmps + R.alpha * (suppliedAmps - expectedAmps), 0)
    }
}

/** The share of a change to take as real: none inside the noise's `band`, nearly all far outside. */
function beyond(size: number, band: number): number {
    return size > band ? 1 - (band * band) / (size * size) : 0
}
