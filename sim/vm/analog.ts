import type { Readings } from "../../src/control/index.js"
import { Random } from "../random.js"

/** Each chip's ADC full scale, and the supply of its thermistors' dividers, as in docs/hardware*.md. */
const CHIPS: Record<string, { adcVolts: number; thermistorVolts: number }> = {
    rp2040: { adcVolts: 3.3, thermistorVolts: 3.3 },
    esp32c3: { adcVolts: 2.9, thermistorVolts: 2.5 },
    esp32: { adcVolts: 3.1, thermistorVolts: 2.5 },
}
const ADC_STEPS = 4096

/** The dividers, amplifiers and thermistors on a board's analog pins, and an ideal 12-bit ADC. */
export class AnalogInputs {
    private readonly chip: (typeof CHIPS)[string]
    private readonly random = new Random(1)

    constructor(architecture: string) {
        this.chip = CHIPS[architecture]
    }

    /** From 0 to 1. One step of dither stands for the noise that oversampling relies on. */
    read(label: string, readings: Readings): number {
        const exact = (ADC_STEPS * this.pinVolts(label, readings)) / this.chip.adcVolts
        const dither = label.startsWith("NTC") ? 0.5 : this.random.uniform()
        return Math.min(Math.max(Math.floor(exact + dither) || 0, 0), ADC_STEPS - 1) / ADC_STEPS
    }

    private pinVolts(label: string, readings: Readings): number {
        switch (label) {
            case "PV_VOLTS":
                return (readings.pvVolts * 10e3) / (330e3 + 10e3)
            case "BAT_VOLTS":
                return (readings.batteryVolts * 10e3) / (120e3 + 10e3)
            case "PV_AMPS":
                return 0.3 + 0.001 * 50 * readings.pvAmps
            case "BAT_AMPS":
                return 1.25 + 0.001 * 20 * (readings.batteryAmps ?? 0)
            case "NTC_SINK":
                return this.thermistorVolts(readings.heatsinkCelsius)
            case "NTC_BAT":
                return this.thermistorVolts(readings.batteryCelsius)
            default:
                throw new Error(`Nothing analog is wired to the pin ${label}`)
        }
    }

    /** No temperature means an open thermistor; an infinite one, a short. */
    private thermistorVolts(celsius = NaN): number {
        if (!(celsius > -273)) return this.chip.thermistorVolts
        const ohms = 10e3 * Math.exp(3950 * (1 / (celsius + 273.15) - 1 / 298.15))
        return this.chip.thermistorVolts / (1 + 10e3 / ohms)
    }
}
