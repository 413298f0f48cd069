import { namedColumn, wordsOf, type Heading } from "./heading.js"
import { TIME_ZONE } from "./time-column.js"

/** Columns named by the user: a heading, or a number counted from 1. */
export interface ColumnNames {
    /** One column, or a date's and a time's joined by "+". */
    timeColumn?: string
    irradianceColumn?: string
    airColumn?: string
    cellColumn?: string
}

/** The columns that could serve, the best first. */
export interface WeatherColumns {
    /** All of these together make the time. */
    time: Heading[]
    irradiance: Heading[]
    air: Heading[]
    cell: Heading[]
}

const STAMP = /\b(date ?time|time ?stamp|date and time|period end)\b/
const DATE = /^(local |utc )?(date|datum|fecha)\b/
const CLOCK = /\b(time(?! zone)|zeit|uhrzeit|hora|heure)\b/
const ELAPSED =
    /^(t|ts|elapsed|epoch|unix\w*|uptime|millis|(t |elapsed )?(ms|s|secs?|seconds?|min|minutes?|h|hours?))$/
const CALENDAR = ["year", "month", "day", "hour", "minute", "second"]

/** In the panel's plane is what the panel sees, so those come first. */
const IRRADIANCE = [
    /\b(poa|gti|g ?poa|plane of array|tilted)\d*\b|^g i$/,
    /\b(ghi\d*|global)\b/,
    /\b(irr|irrad|irradiance|radiation|solar ?rad|pyranometer|insolation)\d*\b|^(g|sun|solar)$/,
]
const NOT_IRRADIANCE =
    /\b(accumulated|total energy|k?wh\w*|[mk]?j|diffuse|direct|dni|dhi|clear ?sky|flag|qc|std|temp\w*)\b/
const TEMPERATURE =
    /temp|^t ?(amb|air|2m|cell|mod|panel|pv)|^air tc?\b|dry ?bulb|^(ambient|air|cell)( c)?$/
const NAME_ORDER = new Intl.Collator("en", { numeric: true })
const CELL = /cell|mod|panel|\bpv\b|\bbom\b/
const NOT_WEATHER = /batt|dew|wet|soil|logger|cpu|sink|inverter|indoor|inside|water|^ptemp|flag/

export function findWeatherColumns(headings: Heading[], names: ColumnNames): WeatherColumns {
    const named = (name: string | undefined): Heading[] | undefined =>
        name === undefined ? undefined : [namedColumn(headings, name) ?? []].flat()
    const temperatures = byName(headings).filter(
        ({ name }) => TEMPERATURE.test(name) && !NOT_WEATHER.test(name),
    )
    const air = temperatures.filter(({ name }) => !CELL.test(name))
    const cell = temperatures.filter(({ name }) => CELL.test(name))
    return {
        time: names.timeColumn ? namedTime(headings, names.timeColumn) : usualTime(headings),
        irradiance: named(names.irradianceColumn) ?? usualIrradiance(headings),
        air: named(names.airColumn) ?? air,
        cell: named(names.cellColumn) ?? (names.airColumn ? [] : cell),
    }
}

/** Among equals the lowest name wins ("2 m" before "50 m"), so the columns' order never matters. */
function byName(headings: Heading[]): Heading[] {
    return headings.toSorted((a, b) => NAME_ORDER.compare(a.name, b.name))
}

function namedTime(headings: Heading[], name: string): Heading[] {
    const whole = namedColumn(headings, name)
    if (whole) return [whole]
    const parts = name.split("+").map(part => namedColumn(headings, part.trim()))
    return parts.every(part => part !== undefined) ? parts : []
}

function usualTime(headings: Heading[]): Heading[] {
    const first = (pattern: RegExp): Heading | undefined =>
        headings.find(({ name }) => pattern.test(name))
    const stamp = first(STAMP)
    if (stamp) return [stamp]
    const dateAndClock = [first(DATE), first(CLOCK) ?? first(TIME_ZONE)].filter(
        heading => heading !== undefined,
    )
    if (dateAndClock.length > 0) return [...new Set(dateAndClock)]
    const calendar = CALENDAR.flatMap(part => headings.find(({ name }) => name === part) ?? [])
    if (calendar.length >= 4 && calendar.every(({ name }, i) => name === CALENDAR[i]))
        return calendar
    // pandas leaves the heading of its time index empty.
    return [first(ELAPSED) ?? (headings[0]?.text === "" ? headings[0] : [])].flat()
}

function usualIrradiance(headings: Heading[]): Heading[] {
    const usable = byName(headings).filter(({ text, unit }) => {
        return !NOT_IRRADIANCE.test(`${wordsOf(text)} ${wordsOf(unit).replace("k wh", "kwh")}`)
    })
    const usual = IRRADIANCE.flatMap(pattern =>
        usable.filter(({ name, text }) => pattern.test(name) || pattern.test(wordsOf(text))),
    )
    const byUnit = usable.filter(({ name, unit }) => /w ?\/? ?m/.test(unit) || /w ?m2$/.test(name))
    return [...new Set([...usual, ...byUnit])]
}
