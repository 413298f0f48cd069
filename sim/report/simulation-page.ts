import { FAULTS, STAGES } from "../../src/control/index.js"
import type { Page, Plot, Section, Series } from "./page.js"
import type { Run } from "./run.js"
import { findings, harvestTable, timeUnit, wasHeldBack } from "./summary.js"
import type { TracePoint } from "./trace.js"

/** What was simulated, in sentences. */
export interface Description {
    name: string
    seconds: number
    lines: string[]
    /** What was assumed or mended in the user's input. */
    notes: string[]
    /** False for a measured curve, whose sun and temperature are unknown. */
    hasSky: boolean
}

type NumericKey = Exclude<keyof TracePoint, "state">

/** The report of `mppt simulate`: the first run in full, the others beside it. */
export function simulationPage(about: Description, runs: Run[]): Page {
    const [{ outcome, trace }] = runs
    const { points, ticksPerPoint } = trace
    const unit = timeUnit(about.seconds)
    const x = points.map(({ seconds }) => seconds / unit.seconds)
    const line = (label: string, key: NumericKey, dashed = false): Series => {
        return { label, values: points.map(point => point[key]), dashed }
    }
    const plot = (title: string, yLabel: string, series: Series[]): Plot => {
        return { title, xLabel: `Time (${unit.name})`, yLabel, x, series }
    }

    const voltage = plot("Panel voltage (zoom in for the whole range)", "V", [
        line("panel", "pvVolts"),
        {
            label: "true optimum",
            values: points.map(p => (p.availableWatts > 0 ? p.optimumVolts : NaN)),
            dashed: true,
        },
    ])
    voltage.yFocus = workingVolts(points)
    if (points.some(({ spreadVolts }) => spreadVolts > 0))
        voltage.band = {
            label: "ensemble's optimum ± 2σ",
            low: points.map(p => p.estimateVolts - 2 * p.spreadVolts),
            high: points.map(p => p.estimateVolts + 2 * p.spreadVolts),
        }
    const losses = runs.map(run => ({
        label: run.outcome.tracker,
        values: valuesAt(points, run.trace.points, "trackingWh"),
    }))
    const tracking = [
        plot("Power", "W", [
            line("harvested", "pvWatts"),
            line("available", "availableWatts", true),
        ]),
        voltage,
        plot("Cumulative tracking loss", "Wh", losses),
        plot("Current", "A", [line("panel", "pvAmps"), line("into the battery", "batteryAmps")]),
    ]
    if (about.hasSky)
        tracking.push(
            plot("Sun", "W/m²", [line("irradiance", "irradiance")]),
            plot("Cell temperature", "°C", [line("cells", "cellCelsius")]),
        )

    const battery = [line("battery", "batteryVolts")]
    if (ticksPerPoint > 1) battery.push(line("highest tick", "highestBatteryVolts", true))
    const levels: string[] = [...STAGES, ...FAULTS].filter(name =>
        points.some(p => p.state === name),
    )
    const states = { label: "state", values: points.map(({ state }) => levels.indexOf(state)) }
    const charging = [
        plot("Battery voltage", "V", battery),
        { ...plot("Stage and faults", "", [states]), levels },
    ]
    if (
        points.some(({ stateOfCharge }) => Math.abs(stateOfCharge - points[0].stateOfCharge) > 1e-9)
    ) {
        const values = points.map(({ stateOfCharge }) => 100 * stateOfCharge)
        charging.push(plot("State of charge", "%", [{ label: "charge", values }]))
    }
    if (wasHeldBack(outcome))
        charging.push(plot("Held back by a charge limit", "Wh", [line("held back", "heldBackWh")]))

    const thinned = ticksPerPoint > 1 ? `Each point is the mean of ${ticksPerPoint} ticks.` : ""
    const sections: Section[] = [
        {
            heading: "Harvest",
            text: findings(outcome).join(" "),
            table: harvestTable(runs.map(run => run.outcome)),
        },
        { heading: `Tracking with ${outcome.tracker}`, text: thinned, plots: tracking },
        { heading: "Charging", plots: charging },
    ]
    if (about.notes.length > 0) sections.push({ heading: "Input", text: about.notes.join("\n\n") })
    return { title: `mppt simulate: ${about.name}`, intro: about.lines.join(" "), sections }
}

/** The range of the optimum and of the panel in daylight, without starts and searches. */
function workingVolts(points: TracePoint[]): [number, number] | undefined {
    const brightest = Math.max(...points.map(({ availableWatts }) => availableWatts))
    const lit = points.filter(({ availableWatts }) => availableWatts > 0.02 * brightest)
    if (lit.length === 0) return undefined
    const sorted = lit.map(({ pvVolts }) => pvVolts).sort((a, b) => a - b)
    const usual = [0.05, 0.95].map(share => sorted[Math.floor(share * sorted.length)])
    const volts = [...usual, ...lit.map(({ optimumVolts }) => optimumVolts)]
    return [0.96 * Math.min(...volts), 1.04 * Math.max(...volts)]
}

/** Another run's values at the times of `points`: the engines' ticks do not quite coincide. */
function valuesAt(points: TracePoint[], other: TracePoint[], key: NumericKey): number[] {
    let i = 0
    return points.map(({ seconds }) => {
        while (i < other.length - 1 && other[i].seconds < seconds - 1e-6) i++
        return other[i]?.[key] ?? NaN
    })
}
