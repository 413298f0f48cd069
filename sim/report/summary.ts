import type { Fault } from "../../src/control/index.js"
import type { Table } from "./page.js"
import type { Outcome } from "./run.js"

/** Less than this share of the available energy is not worth a column. */
const NOTICEABLE_SHARE = 1e-6

const ADVICE: Partial<Record<Fault, string>> = {
    "pv-overvoltage": " The string's open-circuit voltage must stay under --max-pv-volts.",
}

export function wasHeldBack({ heldBackWh, availableWh }: Outcome): boolean {
    return heldBackWh > NOTICEABLE_SHARE * availableWh
}

/** One row for each run, for the terminal and the page alike. */
export function harvestTable(outcomes: Outcome[]): Table {
    const decimals = Math.min(6, Math.max(1, 4 - Math.floor(Math.log10(outcomes[0].availableWh))))
    const wh = (value: number): string => Math.max(value, 0).toFixed(decimals)
    const columns: [string, (outcome: Outcome) => string][] = [
        ["Tracker", o => o.tracker],
        ["Engine", o => o.engine],
        ["Harvested Wh", o => wh(o.harvestedWh)],
        ["Of available", o => (o.availableWh > 0 ? `${(100 * o.efficiency).toFixed(3)} %` : "–")],
        ["Tracking loss Wh", o => wh(o.trackingLossWh)],
    ]
    if (outcomes.some(wasHeldBack)) columns.push(["Held back Wh", o => wh(o.heldBackWh)])
    if (outcomes.some(o => o.faultLossWh > NOTICEABLE_SHARE * o.availableWh))
        columns.push(["Off for faults Wh", o => wh(o.faultLossWh)])
    return {
        columns: columns.map(([heading]) => heading),
        rows: outcomes.map(outcome => columns.map(([, cell]) => cell(outcome))),
    }
}

/** What a reader should know about a run beyond its row of the table, in sentences. */
export function findings(outcome: Outcome): string[] {
    const { availableWh, deliveredWh, heldBackWh, faultSeconds, stageSeconds, firmware } = outcome
    const lines = [
        availableWh > 0
            ? `${figure(availableWh)} Wh was available; ${figure(deliveredWh)} Wh left the converter.`
            : "No energy was available: there was no sun, or the panel's voltage never rose " +
              "above the battery's.",
    ]
    if (wasHeldBack(outcome))
        lines.push(
            `A charge limit (voltage, current or heat) held ${figure(heldBackWh)} Wh back in the ` +
                "panel. That protects the battery and the board, and is not tracking loss.",
        )
    const stages = Object.entries(stageSeconds).filter(([, seconds]) => seconds >= 1)
    if (stages.length > 1)
        lines.push(`Stages: ${stages.map(([name, s]) => `${name} ${duration(s)}`).join(", ")}.`)
    for (const [fault, seconds] of Object.entries(faultSeconds))
        lines.push(`Fault ${fault} lasted ${duration(seconds)}.${ADVICE[fault as Fault] ?? ""}`)
    if (firmware)
        lines.push(
            `Firmware in the VM: ${firmware.worstTickOps} ops in the worst tick, ` +
                `${(firmware.heapBytes / 1000).toFixed(1)} kB of live heap.`,
        )
    return lines
}

/** The unit that keeps a time's number readable. */
export function timeUnit(seconds: number): { name: string; seconds: number } {
    if (seconds > 3 * 86_400) return { name: "days", seconds: 86_400 }
    if (seconds > 3 * 3600) return { name: "h", seconds: 3600 }
    return seconds > 600 ? { name: "min", seconds: 60 } : { name: "s", seconds: 1 }
}

export function duration(seconds: number): string {
    const unit = timeUnit(seconds)
    return `${Number((seconds / unit.seconds).toPrecision(3))} ${unit.name}`
}

function figure(value: number): number {
    return Number(value.toPrecision(5))
}
