import type { Readings } from "../control/index.js"

/** There is no calendar: a day ends once it has been dark for this long, as no cloud lasts. */
const NIGHT_SECONDS = 3 * 3600
/** The panel counts as lit while it stands this far above the battery, or feeds it. */
const LIT_VOLTS = 1
const LIT_WATTS = 1
/** A power cut loses at most this much counting; more writes would wear the flash for little. */
const SAVE_SECONDS = 3600
/** The day's last harvest is saved after this much darkness. */
const DUSK_SECONDS = 60
/** Less than this is not worth a write. */
const SAVE_WH = 0.1

/** Counts the energy taken from the panel, and says when the counts should be stored. */
export class EnergyMeter {
    totalWh = 0
    todayWh = 0
    yesterdayWh = 0
    private savedWh = 0
    private unsavedSeconds = 0
    private darkSeconds = 0
    private dayBegun = false

    restore(totalWh: number, todayWh: number, yesterdayWh: number): void {
        this.totalWh = this.savedWh = totalWh
        this.todayWh = todayWh
        this.yesterdayWh = yesterdayWh
        this.dayBegun = todayWh > 0
    }

    /** Books `seconds` at these readings. True when it is time to store the counts. */
    count(readings: Readings, converting: boolean, seconds: number): boolean {
        const watts = converting ? readings.pvVolts * readings.pvAmps : 0
        if (watts > 0) {
            const wh = (watts * seconds) / 3600
            this.totalWh += wh
            this.todayWh += wh
        }
        const spareVolts = readings.pvVolts - readings.batteryVolts
        if (spareVolts > LIT_VOLTS || watts > LIT_WATTS) {
            this.darkSeconds = 0
            this.dayBegun = true
        } else if (spareVolts <= LIT_VOLTS) this.darkSeconds += seconds
        this.unsavedSeconds += seconds

        if (this.darkSeconds >= NIGHT_SECONDS && this.dayBegun) {
            this.yesterdayWh = this.todayWh
            this.todayWh = 0
            this.dayBegun = false
        } else if (this.unsavedSeconds < SAVE_SECONDS && this.darkSeconds < DUSK_SECONDS)
            return false
        else if (this.totalWh - this.savedWh < SAVE_WH) return false
        this.savedWh = this.totalWh
        this.unsavedSeconds = 0
        return true
    }
}
