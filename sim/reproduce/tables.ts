import type { Table } from "../report/page.js"
import { TOLERANCE } from "./example-study.js"
import { SETTLED_STEPS } from "./example.js"
import { SETTLE_SECONDS } from "./mppt.js"
import type { Reproduction } from "./reproduction.js"

/** A table of results, for the terminal, the report and the docs alike. */
export interface Exhibit {
    heading: string
    /** What the columns mean. */
    text: string
    table: Table
}

export function exhibitsOf(results: Reproduction): Record<"gains" | "variants" | "mppt", Exhibit> {
    return { gains: gains(results), variants: variants(results), mppt: mppt(results) }
}

function gains({ seed, example }: Reproduction): Exhibit {
    const shown = (value: number): string => String(Number(value.toFixed(4)))
    const list = (values: number[]): string => `[${values.map(shown).join(", ")}]`
    return {
        heading: `Numerical example, seed ${seed}`,
        text: `The settled output is the mean of the last ${SETTLED_STEPS} steps.`,
        table: {
            columns: ["Quantity", "Paper", "Here"],
            rows: [
                ["K", "[-1, 1.1]", list(example.K)],
                ["Ψ", "[1/3, 1]", list(example.Psi)],
                ["G", "-2/3", shown(example.G)],
                ["Settled output, active", "1", shown(example.settledOutput)],
                ["Settled output, passive", "off the optimum", shown(example.passiveSettledOutput)],
            ],
        },
    }
}

function variants(results: Reproduction): Exhibit {
    return {
        heading: `Numerical example, ${seedsOf(results)}`,
        text:
            `Settled: seeds whose settled output is within ${TOLERANCE} of 1. ` +
            `Steps to learn: until the estimators' RMS error is ${TOLERANCE} (median). ` +
            "Lost reward: summed over the run (mean). θ error: of the ensemble's mean, once " +
            "settled (RMS). Spread: its standard deviation at the end (median).",
        table: {
            columns: ["Variant", "Settled", "Steps to learn", "Lost reward", "θ error", "Spread"],
            rows: results.example.variants.map(row => [
                row.variant,
                `${row.settledSeeds}/${results.seeds}`,
                row.learningSteps === null ? "-" : Math.round(row.learningSteps),
                row.lostReward.toFixed(1),
                row.thetaError.toFixed(4),
                row.finalSpread.toFixed(5),
            ]),
        },
    }
}

function mppt(results: Reproduction): Exhibit {
    const percent = (share: number, digits = 2): string => `${(100 * share).toFixed(digits)} %`
    const late = `After ${SETTLE_SECONDS} s`
    return {
        heading: `Maximum power point tracking, ${seedsOf(results)}`,
        text:
            "Harvested over available energy: the mean and the worst seed with start-up included, " +
            "and the mean without. Ripple: the panel voltage's change from tick to tick in steady " +
            "weather (RMS). The sun is our own, as our copy of the paper lacks that figure.",
        table: {
            columns: ["Tracker", "Sensors", "Paper", "Mean", "Worst", late, "Ripple"],
            rows: results.mppt.map(row => [
                row.method,
                row.sensors,
                row.paperEfficiency === null ? "-" : percent(row.paperEfficiency, 1),
                percent(row.efficiency),
                percent(row.worstEfficiency),
                percent(row.runningEfficiency),
                `${row.rippleVolts.toFixed(2)} V`,
            ]),
        },
    }
}

function seedsOf({ seed, seeds }: Reproduction): string {
    return seeds === 1 ? `seed ${seed} alone` : `seeds ${seed} to ${seed + seeds - 1}`
}
