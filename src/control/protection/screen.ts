import type { Config } from "../options.js"
import type { Fault, Readings } from "../signals.js"
import { Channel } from "./channel.js"

/** Bad ticks in a row that make a fault; fewer are ridden through. */
const FAULT_TICKS = 3
/** A good tick cancels this much of a bad one, so a sensor that fails every other tick trips too. */
const FORGIVENESS = 0.25
/** An open or shorted thermistor reads beyond these. */
const COLDEST_CELSIUS = -40
const HOTTEST_BATTERY_CELSIUS = 100
const HOTTEST_HEATSINK_CELSIUS = 150
/** Under this share of its lowest voltage there is no battery; twice that takes the verdict back. */
const MISSING_SHARE = 0.2
/** Less current than this may honestly read as a constant zero. */
const FLOWING_AMPS = 0.1
const FROZEN_SECONDS = 8
/** A sensor whose reading changed in this share of ticks is noisy enough never to stand still. */
const LIVELY = 0.25
const LIVELINESS_RATE = 1 / 64
/** Any sensor may repeat itself for this long. */
const BRIEF_TICKS = 12
const CONVERTER_EFFICIENCY = 0.96

/** Turns raw readings into values that can be trusted, or into a named sensor fault. */
export class Screen {
    pvVolts = 0
    pvAmps = 0
    batteryVolts = 0
    /** Out of the converter, estimated from the panel's power. */
    converterAmps = 0
    /** Into the battery: measured, or else `converterAmps`. */
    chargeAmps = 0
    /** 25 where there is no sensor. */
    heatsinkCelsius = 25
    batteryCelsius = 25

    fault: Fault | undefined
    /** A reading of this tick was unusable, and its last good value stands in. */
    glitch = false
    /** Scales this tick's duty. A still reading is nudged, gently and then hard, before it is blamed. */
    nudge = 1

    private readonly panelVolts: Channel
    private readonly panelAmps: Channel
    private readonly bankVolts: Channel
    private readonly bankAmps: Channel
    private readonly heatsink = new Channel(COLDEST_CELSIUS, HOTTEST_HEATSINK_CELSIUS, true)
    private readonly bankCelsius = new Channel(COLDEST_CELSIUS, HOTTEST_BATTERY_CELSIUS, true)
    private readonly minVolts: number
    private readonly frozenTicks: number
    private badTicks = 0
    private beliedTicks = 0
    /** The share of recent ticks in which the battery's voltage changed, until it stood still. */
    private liveliness = 0

    constructor(config: Config) {
        const { battery, limits } = config
        const mostVolts = 4 * Math.max(limits.pvVolts, 75)
        const mostAmps = 10 * Math.max(limits.converterAmps, 30)
        this.minVolts = battery.minVoltsPerCell * battery.cells
        this.frozenTicks = 8 * Math.floor(FROZEN_SECONDS / config.tickSeconds / 8)
        this.panelVolts = new Channel(-2, mostVolts, false)
        this.panelAmps = new Channel(-mostAmps, mostAmps, false)
        this.bankVolts = new Channel(this.minVolts, mostVolts, false)
        this.bankAmps = new Channel(-4 * mostAmps, mostAmps, true)
    }

    /** `duty` is the one in force while the readings were taken. */
    check(readings: Readings, duty: number): void {
        const { panelVolts, panelAmps, bankVolts, bankAmps, heatsink, bankCelsius } = this
        const driven = duty > 0
        const flowing =
            driven && (this.converterAmps > FLOWING_AMPS || this.chargeAmps > FLOWING_AMPS)
        let bad: Fault | undefined
        if (!bankCelsius.accept(readings.batteryCelsius, false)) bad = "battery-temperature-sensor"
        if (!heatsink.accept(readings.heatsinkCelsius, false)) bad = "heatsink-sensor"
        if (!bankAmps.accept(readings.batteryAmps, flowing)) bad = "battery-sensor"
        if (!bankVolts.accept(readings.batteryVolts, flowing))
            bad = this.batteryFault(readings.batteryVolts)
        if (!panelAmps.accept(readings.pvAmps, flowing)) bad = "pv-sensor"
        if (!panelVolts.accept(readings.pvVolts, driven || flowing)) bad = "pv-sensor"

        const pvVolts = (this.pvVolts = panelVolts.value ?? 0)
        const pvAmps = (this.pvAmps = panelAmps.value ?? 0)
        const lastVolts = this.batteryVolts
        const batteryVolts = (this.batteryVolts = bankVolts.value ?? 0)
        // A buck cannot draw current from a panel that stands far below the battery.
        if (pvAmps > 1 && 2 * pvVolts < batteryVolts) bad = "pv-sensor"
        const amps = batteryVolts > 0 ? (CONVERTER_EFFICIENCY * pvVolts * pvAmps) / batteryVolts : 0
        this.converterAmps = amps
        this.chargeAmps = bankAmps.value ?? amps
        this.heatsinkCelsius = heatsink.value ?? 25
        this.batteryCelsius = bankCelsius.value ?? 25

        this.glitch = bad !== undefined
        if (bad) {
            if (this.badTicks < FAULT_TICKS) this.badTicks++
            if (this.badTicks >= FAULT_TICKS) this.fault = bad
        } else if (this.badTicks > 0) this.badTicks -= FORGIVENESS
        else this.fault = undefined

        const bankStill = bankVolts.stillTicks
        if (bankStill < BRIEF_TICKS)
            this.liveliness +=
                LIVELINESS_RATE * ((batteryVolts === lastVolts ? 0 : 1) - this.liveliness)
        if (
            panelVolts.stillTicks + panelAmps.stillTicks + bankAmps.stillTicks + bankStill <
            BRIEF_TICKS
        ) {
            this.nudge = 1
            this.beliedTicks = 0
        } else this.checkStillness(duty)
    }

    private batteryFault(volts: number): Fault {
        if (!(volts > -2 && volts <= this.minVolts) || volts === null) return "battery-sensor"
        const missingShare = this.fault === "battery-missing" ? 2 * MISSING_SHARE : MISSING_SHARE
        return volts < missingShare * this.minVolts ? "battery-missing" : "battery-mismatch"
    }

    private checkStillness(duty: number): void {
        const { panelAmps, bankVolts, bankAmps, frozenTicks } = this
        let still = this.panelVolts.stillTicks
        if (panelAmps.stillTicks > still) still = panelAmps.stillTicks
        if (bankAmps.stillTicks > still) still = bankAmps.stillTicks
        // A stiff battery on a quiet sensor may never move. It counts as stuck only if it used to
        // move, or if the converter's own ratio says that the battery is well above the reading.
        const belied = duty * this.pvVolts > 1.06 * this.batteryVolts + 0.1 * this.converterAmps
        if (bankVolts.stillTicks === 0) this.beliedTicks = 0
        else if (belied) this.beliedTicks++
        else if (duty > 0 && this.beliedTicks > 0) this.beliedTicks--
        const stuck = this.liveliness > LIVELY ? bankVolts.stillTicks : this.beliedTicks
        if (stuck > still) still = stuck
        this.nudge = 8 * still === 3 * frozenTicks ? 0.98 : 4 * still === 3 * frozenTicks ? 0.7 : 1
        if (still >= frozenTicks) this.fault = this.fault ?? "sensor-frozen"
    }
}
