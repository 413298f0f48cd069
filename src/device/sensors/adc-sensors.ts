import * as ds from "@devicescript/core"
import "@devicescript/gpio"
import type { Readings } from "../../control/index.js"
import type { Levels, Sensors } from "../ports.js"
import type { Thermistor } from "./thermistor.js"

/** Quarters the noise, and gains two bits if there is a bit of noise to start with. */
const SAMPLES = 16

/** An analog pin behind a divider or a current-sense amplifier. */
export class AdcChannel {
    private readonly pin: ds.InputPin

    /** `bottom` and `top` are the volts or amps at the two ends of the ADC's range. */
    constructor(
        pin: ds.AnalogInPin & ds.InputPin,
        private readonly bottom: number,
        readonly top: number,
    ) {
        pin.setMode(ds.GPIOMode.AnalogIn)
        this.pin = pin
    }

    read(): number {
        const pin = this.pin
        let sum = 0
        // Unrolled by four, which halves the ops.
        for (let i = 0; i < SAMPLES; i += 4) sum += pin.value + pin.value + pin.value + pin.value
        return this.bottom + ((this.top - this.bottom) * sum) / SAMPLES
    }
}

export type AdcChannels = Record<keyof Levels, AdcChannel>

/** Everything on the chip's own ADC. It has no fast trip. */
export class AdcSensors implements Sensors {
    readonly range: Levels

    constructor(
        private readonly channels: AdcChannels,
        private readonly heatsinkThermistor: Thermistor,
        private readonly batteryThermistor: Thermistor,
    ) {
        this.range = {
            pvVolts: channels.pvVolts.top,
            pvAmps: channels.pvAmps.top,
            batteryVolts: channels.batteryVolts.top,
            batteryAmps: channels.batteryAmps.top,
        }
    }

    async arm(): Promise<void> {}

    async read(readings: Readings): Promise<void> {
        const channels = this.channels
        readings.pvVolts = channels.pvVolts.read()
        readings.pvAmps = channels.pvAmps.read()
        readings.batteryVolts = channels.batteryVolts.read()
        readings.batteryAmps = channels.batteryAmps.read()
        readings.heatsinkCelsius = this.heatsinkThermistor.celsius()
        readings.batteryCelsius = this.batteryThermistor.celsius()
    }
}
