import type { Config } from "../options.js"
import type { Fault } from "../signals.js"
import type { Screen } from "./screen.js"

/** Hysteresis: how far a reading must come back before its fault clears. */
const PV_RELEASE_SHARE = 0.97
const BATTERY_RELEASE_VOLTS_PER_CELL = 0.06
const BATTERY_RELEASE_KELVIN = 2
const HEATSINK_RELEASE_KELVIN = 10
/** Found this far above its trip before any charging, a battery has more cells than configured. */
const MISMATCH_SHARE = 1.1
/** Past this share of the converter's rating it is switched off at once. */
const TRIP_AMPS_SHARE = 1.5
const REVERSE_AMPS = -0.3
/** A current that the limiter should have cured by now is a fault. */
const LASTING_TICKS = 5

/** The hard limits. The limiter keeps the charger inside them; this acts when that fails. */
export class Protection {
    private pvHigh = false
    private batteryHigh = false
    private heatsinkHot = false
    private batteryHot = false
    private batteryCold = false
    private everRan = false
    private reverseTicks = 0
    private excessTicks = 0

    constructor(private readonly config: Config) {}

    check(seen: Screen, running: boolean): Fault | undefined {
        const { battery, limits } = this.config
        const celsius = seen.batteryCelsius
        const voltsPerCell = seen.batteryVolts / battery.cells
        this.pvHigh = seen.pvVolts > limits.pvVolts * (this.pvHigh ? PV_RELEASE_SHARE : 1)
        this.batteryHigh =
            voltsPerCell >
            battery.maxVoltsPerCell - (this.batteryHigh ? BATTERY_RELEASE_VOLTS_PER_CELL : 0)
        this.heatsinkHot =
            seen.heatsinkCelsius >=
            limits.heatsinkCelsius - (this.heatsinkHot ? HEATSINK_RELEASE_KELVIN : 0)
        this.batteryHot =
            celsius > battery.maxCelsius - (this.batteryHot ? BATTERY_RELEASE_KELVIN : 0)
        this.batteryCold =
            celsius < battery.minCelsius + (this.batteryCold ? BATTERY_RELEASE_KELVIN : 0)
        const excess = seen.chargeAmps > 1.25 * limits.chargeAmps + 1
        this.excessTicks = excess ? this.excessTicks + 1 : 0
        this.reverseTicks = seen.pvAmps < REVERSE_AMPS ? this.reverseTicks + 1 : 0
        if (running) this.everRan = true

        if (this.batteryHigh)
            return !this.everRan && voltsPerCell > MISMATCH_SHARE * battery.maxVoltsPerCell
                ? "battery-mismatch"
                : "battery-overvoltage"
        if (this.pvHigh) return "pv-overvoltage"
        if (seen.fault) return seen.fault
        const tripAmps = TRIP_AMPS_SHARE * limits.converterAmps
        if (seen.converterAmps > tripAmps || seen.chargeAmps > tripAmps) return "overcurrent"
        if (this.excessTicks >= LASTING_TICKS) return "overcurrent"
        if (this.reverseTicks >= LASTING_TICKS) return "reverse-current"
        if (this.heatsinkHot) return "overheated"
        if (this.batteryHot) return "battery-hot"
        return this.batteryCold ? "battery-cold" : undefined
    }
}
