import type { EnergyMeter } from "../energy.js"
import { readRecord, writeRecord } from "./records.js"

// Total, today and yesterday in watt-hours, as doubles: JSON would keep only seven digits.
const NAME = "energy"
const BYTES = 24

/** Counts that cannot be trusted start again from zero: they are no reason to stop charging. */
export async function loadEnergy(meter: EnergyMeter): Promise<void> {
    try {
        const data = await readRecord(NAME)
        if (!data) return
        const totalWh = data.getAt(0, "f64")
        const todayWh = data.getAt(8, "f64")
        const yesterdayWh = data.getAt(16, "f64")
        if (!(todayWh >= 0 && yesterdayWh >= 0 && totalWh >= todayWh && totalWh < Infinity))
            throw new RangeError("the energy record holds impossible counts")
        meter.restore(totalWh, todayWh, yesterdayWh)
    } catch (error) {
        console.warn((error as Error).message)
    }
}

export async function saveEnergy(meter: EnergyMeter): Promise<void> {
    const data = Buffer.alloc(BYTES)
    data.setAt(0, "f64", meter.totalWh)
    data.setAt(8, "f64", meter.todayWh)
    data.setAt(16, "f64", meter.yesterdayWh)
    await writeRecord(NAME, data)
}
