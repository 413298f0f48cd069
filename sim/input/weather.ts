import { basename } from "node:path"
import type { Experiment } from "../engine/setup.js"
import { cellCelsiusOf, type Module } from "../plant/module.js"
import type { Sky } from "../plant/source.js"
import { printable } from "./problems.js"
import { WeatherLog, type WeatherOptions } from "./weather-log.js"
import { ASSUMED_AIR_CELSIUS, survey, type Survey } from "./weather-survey.js"

export type { WeatherOptions }

export interface WeatherExperiment extends Experiment {
    /** What was chosen, assumed or mended in reading the file, in sentences. */
    notes: string[]
}

/** Assumed time constant of a module's temperature: a passing cloud barely cools it. */
const THERMAL_SECONDS = 420

interface Point extends Sky {
    seconds: number
}

/**
 * A logger's CSV as an experiment. The file is checked at once and then streamed as the run goes,
 * again from its top for each run. `module` turns air temperature into cell temperature.
 */
export function weatherExperiment(
    path: string,
    module: Module,
    options: WeatherOptions = {},
    onChecking?: (share: number) => void,
): WeatherExperiment {
    const log = new WeatherLog(path, options)
    const found = survey(log, onChecking)
    const name = printable(basename(path))
    return {
        name,
        description: `the weather logged in ${name}`,
        seconds: found.seconds,
        sky: replay(() => points(log, found, module), found.bridgedSeconds),
        notes: found.notes,
    }
}

function* points(log: WeatherLog, found: Survey, module: Module): Generator<Point> {
    const measured = !Number.isNaN(found.firstCelsius)
    let celsius = measured ? found.firstCelsius : ASSUMED_AIR_CELSIUS
    let startSeconds: number | undefined
    let last: Point | undefined
    let lastSettled = 0
    for (const reading of log.readings()) {
        const { irradiance } = reading
        const seconds = reading.seconds - (startSeconds ??= reading.seconds)
        if (!Number.isNaN(reading.celsius)) celsius = reading.celsius
        let cellCelsius = celsius
        if (!(measured && log.measuresCells)) {
            const settled = (cellCelsius = cellCelsiusOf(module, irradiance, celsius))
            if (last) {
                // A first-order lag, solved exactly for a straight line between the two rows.
                const span = (seconds - last.seconds) / THERMAL_SECONDS
                cellCelsius += (last.cellCelsius - lastSettled) * Math.exp(-span)
                cellCelsius += ((settled - lastSettled) * Math.expm1(-span)) / span
            }
            lastSettled = settled
        }
        yield (last = { seconds, irradiance, cellCelsius })
    }
}

function replay(open: () => Iterator<Point>, bridgedSeconds: number): (seconds: number) => Sky {
    let stream: Iterator<Point> | undefined
    let before: Point
    let after: Point
    return seconds => {
        if (!stream || seconds < before.seconds) {
            stream = open()
            before = after = stream.next().value
        }
        while (after.seconds < seconds) {
            const next = stream.next()
            if (next.done) return { irradiance: after.irradiance, cellCelsius: after.cellCelsius }
            before = after
            after = next.value
        }
        const span = after.seconds - before.seconds
        const share = span > 0 ? (seconds - before.seconds) / span : 0
        const lit = before.irradiance + share * (after.irradiance - before.irradiance)
        return {
            irradiance: span > bridgedSeconds ? 0 : lit,
            cellCelsius: before.cellCelsius + share * (after.cellCelsius - before.cellCelsius),
        }
    }
}
