import { stringify } from "csv-stringify/sync"
import type { Sample } from "../engine/engine.js"

const COLUMNS = [
    "seconds",
    "irradiance",
    "cellCelsius",
    "pvVolts",
    "pvAmps",
    "availableWatts",
    "optimumVolts",
    "estimateVolts",
    "spreadVolts",
    "setpointVolts",
    "duty",
    "batteryVolts",
    "batteryAmps",
    "stateOfCharge",
    "heatsinkCelsius",
    "harvestedWh",
    "availableWh",
    "stage",
    "fault",
] satisfies (keyof Sample)[]
const ROWS_PER_WRITE = 500
const SLACK_SECONDS = 1e-6

/** Writes samples as CSV as they arrive. Every cell is a number or one of our own names. */
export class CsvTrace {
    private readonly rows: unknown[][] = [COLUMNS]
    private dueSeconds = 0

    /** An `everySeconds` of 0 keeps every tick. */
    constructor(
        private readonly write: (text: string) => void,
        private readonly everySeconds: number,
    ) {}

    add(sample: Sample): void {
        const seconds = sample.seconds + SLACK_SECONDS
        if (seconds < this.dueSeconds) return
        if (this.everySeconds > 0)
            this.dueSeconds = (Math.floor(seconds / this.everySeconds) + 1) * this.everySeconds
        const row = COLUMNS.map(column => {
            const value = sample[column]
            return typeof value === "number" ? Math.round(value * 1e6) / 1e6 : value
        })
        if (this.rows.push(row) >= ROWS_PER_WRITE) this.flush()
    }

    flush(): void {
        this.write(stringify(this.rows.splice(0)))
    }
}
