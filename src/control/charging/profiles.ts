import type { BatteryConfig, Chemistry } from "../options.js"
import { Section } from "../section.js"

export const CHEMISTRIES: readonly Chemistry[] = ["flooded", "agm", "gel", "lifepo4", "nmc"]

/** Every set-point stays this far under the trip, so that noise at the set-point cannot reach it. */
export const TRIP_MARGIN_VOLTS_PER_CELL = 0.04

export function isLead(chemistry: Chemistry): boolean {
    return chemistry !== "lifepo4" && chemistry !== "nmc"
}

/** Fills a battery's options from its chemistry's defaults, and keeps them in a safe order. */
export function configureBattery(options: unknown): BatteryConfig {
    const section = new Section(options, "battery.")
    const chemistry = section.choice("chemistry", "lifepo4", CHEMISTRIES)
    const lead = isLead(chemistry)
    /** Picks this chemistry's value from those of lead, LiFePO4 and NMC. */
    const of = (forLead: number, forLifepo4: number, forNmc: number): number =>
        lead ? forLead : chemistry === "nmc" ? forNmc : forLifepo4

    const capacityAh = section.number("capacityAh", 100, 0.1, 100000)
    const min = section.number("minVoltsPerCell", of(1.5, 2.5, 3), of(1, 2, 2.5), of(2, 3.1, 3.5))
    const max = section.number("maxVoltsPerCell", of(2.65, 3.75, 4.3), min, of(2.85, 3.9, 4.45))
    const top = max - TRIP_MARGIN_VOLTS_PER_CELL
    const full = section.number("absorptionVoltsPerCell", of(2.4, 3.55, 4.2), min, top)
    const float = section.optional("floatVoltsPerCell", lead ? Math.min(2.3, full) : 0, min, full)
    const highestRecharge = (float || full) - 0.02
    const recharge = Math.min(of(2.15, 3.35, 3.9), highestRecharge)
    if (chemistry !== "flooded") section.number("equalizeVoltsPerCell", 0, 0, 0)
    const minCelsius = section.number("minCelsius", lead ? -20 : 0, lead ? -35 : 0, 20)
    return section.close({
        chemistry,
        cells: section.whole("cells", of(6, 4, 3), 1, 100),
        capacityAh,
        absorptionVoltsPerCell: full,
        floatVoltsPerCell: float,
        rechargeVoltsPerCell: section.number(
            "rechargeVoltsPerCell",
            recharge,
            min,
            highestRecharge,
        ),
        equalizeVoltsPerCell: section.optional("equalizeVoltsPerCell", 0, full, top),
        equalizeMinutes: section.number("equalizeMinutes", 60, 0, 600),
        // Counted from the start, and a board starts anew every 40 days.
        equalizeEveryDays: section.number("equalizeEveryDays", 30, 0, 35),
        absorptionMinutes: section.number("absorptionMinutes", of(120, 30, 60), 0, 1440),
        tailAmps: section.number("tailAmps", capacityAh * (lead ? 0.02 : 0.05), 0, capacityAh),
        voltsPerCellPerKelvin: section.number("voltsPerCellPerKelvin", lead ? -0.003 : 0, -0.01, 0),
        minVoltsPerCell: min,
        maxVoltsPerCell: max,
        minCelsius,
        maxCelsius: section.number("maxCelsius", of(50, 50, 45), minCelsius + 10, 70),
    })
}
