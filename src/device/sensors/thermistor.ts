import * as ds from "@devicescript/core"
import "@devicescript/gpio"

const BETA_KELVIN = 3950
const NOMINAL_KELVIN = 298.15
const ZERO_CELSIUS_KELVIN = 273.15
/** Shares of the divider's supply beyond which the wiring is blamed: about −39 °C and 149 °C. */
const OPEN_SHARE = 0.975
const SHORTED_SHARE = 0.02

/** A 10 kΩ NTC thermistor from an analog pin to ground, under a 10 kΩ pull-up. */
export class Thermistor {
    private readonly pin: ds.InputPin

    /** `supplyLevel` is what the pin reads, from 0 to 1, with the thermistor unplugged. */
    constructor(
        pin: ds.AnalogInPin & ds.InputPin,
        private readonly supplyLevel: number,
    ) {
        pin.setMode(ds.GPIOMode.AnalogIn)
        this.pin = pin
    }

    /** NaN if the thermistor is open or shorted. */
    celsius(): number {
        const share = this.pin.value / this.supplyLevel
        if (!(share > SHORTED_SHARE && share < OPEN_SHARE)) return NaN
        const perKelvin = 1 / NOMINAL_KELVIN + Math.log(share / (1 - share)) / BETA_KELVIN
        return 1 / perKelvin - ZERO_CELSIUS_KELVIN
    }
}
