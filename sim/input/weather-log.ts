import { CsvFile } from "./csv.js"
import type { Heading } from "./heading.js"
import { NumberColumn } from "./numbers.js"
import { quoted } from "./problems.js"
import type { Row } from "./records.js"
import { TimeColumn, type TimeFormat } from "./time-column.js"
import { findWeatherColumns, type ColumnNames } from "./weather-columns.js"

export type WeatherOptions = ColumnNames & TimeFormat

/** One row with a usable time and irradiance. */
export interface Reading {
    row: Row
    seconds: number
    irradiance: number
    /** NaN where there is none. */
    celsius: number
}

/** The ways in which a row can be less than clean and still be got past. */
export type Flaw =
    "negative" | "missing" | "impossible" | "no-temperature" | "repeated" | "no-time" | "footer"

/** Outside these a value is a logger's marker, such as -9999, or a failed sensor. */
export const IRRADIANCE_RANGE = [-50, 2500]
const CELSIUS_RANGE = [-70, 120]

/** A logger's file as a stream of readings in W/m² and °C. */
export class WeatherLog {
    readonly file: CsvFile
    readonly time: TimeColumn
    readonly irradiance: NumberColumn
    readonly temperature: NumberColumn | undefined
    readonly measuresCells: boolean
    /** Irradiance columns that were passed over. */
    readonly alternatives: Heading[]

    constructor(path: string, options: WeatherOptions) {
        const file = (this.file = new CsvFile(path, headings => {
            const found = Object.values(findWeatherColumns(headings, options))
            return found.filter(columns => columns.length > 0).length
        }))
        const { time, irradiance, air, cell } = findWeatherColumns(file.headings, options)
        const need = (found: Heading[], kind: string, name: string | undefined): void => {
            if (found.length > 0) return
            const what = name === undefined ? `${kind} column` : `column ${quoted(name)}`
            throw file.lacks(what, `Give its heading or its number with --${kind}-column.`)
        }
        need(time, "time", options.timeColumn)
        need(irradiance, "irradiance", options.irradianceColumn)
        if (options.airColumn) need(air, "air", options.airColumn)
        if (options.cellColumn) need(cell, "cell", options.cellColumn)
        const temperature = cell.at(0) ?? air.at(0)
        this.time = new TimeColumn(file, time, options)
        this.irradiance = new NumberColumn(file, irradiance[0], options.decimal)
        this.temperature = temperature && new NumberColumn(file, temperature, options.decimal)
        this.measuresCells = cell.length > 0
        this.alternatives = irradiance.slice(1)
    }

    /** In order of time. */
    *readings(report: (flaw: Flaw, line: number) => void = () => undefined): Generator<Reading> {
        const wattsPerUnit = /\bkw/.test(unitWords(this.irradiance.heading)) ? 1000 : 1
        const toCelsius = celsiusConverter(this.temperature?.heading)
        for (const { row, seconds } of this.timedRows(report)) {
            const irradiance = this.irradiance.read(row) * wattsPerUnit
            if (!within(irradiance, IRRADIANCE_RANGE)) {
                report(Number.isNaN(irradiance) ? "missing" : "impossible", row.line)
                continue
            }
            if (irradiance < 0) report("negative", row.line)
            let celsius = toCelsius(this.temperature?.read(row) ?? NaN)
            if (this.temperature && !within(celsius, CELSIUS_RANGE)) {
                report("no-temperature", row.line)
                celsius = NaN
            }
            yield { row, seconds, irradiance: Math.max(irradiance, 0), celsius }
        }
    }

    private *timedRows(
        report: (flaw: Flaw, line: number) => void,
    ): Generator<{ row: Row; seconds: number }> {
        let previous = NaN
        // Words in place of a time are a total or a note if no reading follows, or else a mistake.
        let words: Row | undefined
        for (const row of this.file.rows()) {
            const seconds = this.time.read(row, previous)
            const text = this.time.text(row)
            if (Number.isNaN(seconds)) {
                if (/^\d/.test(text)) throw this.notTime(row)
                if (text) words ??= row
                report(words ? "footer" : "no-time", row.line)
                continue
            }
            if (words) throw this.notTime(words)
            if (seconds < previous)
                throw this.file.problem(
                    row.line,
                    `the time ${quoted(text)} is earlier than the row before. Sort the rows ` +
                        "oldest first; if the clocks went back here, export the times in UTC",
                )
            if (seconds === previous) report("repeated", row.line)
            else yield { row, seconds }
            previous = seconds
        }
        if (words && Number.isNaN(previous)) throw this.notTime(words)
    }

    private notTime(row: Row): Error {
        const like = "2024-06-21 13:05:00, 21/06/2024 13:05, 13:05 or a number of seconds"
        const text = quoted(this.time.text(row))
        return this.file.problem(row.line, `${text} is not a time; write every row like ${like}`)
    }
}

function within(value: number, [low, high]: number[]): boolean {
    return value >= low && value <= high
}

function unitWords({ name, unit }: Heading): string {
    return `${name} ${unit}`.replace(/[^a-z0-9]+/g, " ").trim()
}

function celsiusConverter(heading: Heading | undefined): (value: number) => number {
    const words = heading ? unitWords(heading) : ""
    if (/\b((deg|o)?f|fahrenheit)\b/.test(words)) return value => (value - 32) / 1.8
    if (/\b(k|kelvin)\b/.test(words)) return value => value - 273.15
    return value => value
}
