import type { PerturbConfig } from "../../src/control/index.js"
import type { Runner } from "./jobs.js"
import { BASELINES, type Baseline, type Rig } from "./rig.js"
import { OPEN_RIGS, rigName } from "./rigs.js"

const STEP_FRACTIONS = [0.0014, 0.002, 0.003, 0.004, 0.0055, 0.0075, 0.01, 0.013, 0.017, 0.024]
const PERIOD_TICKS = [1, 2, 3, 5, 8, 12]

/** By rig name and baseline: the step as a share of the voltage, and the period in ticks. */
export type Tuning = Record<string, Record<string, number[]>>

/** Tries every step and period for every baseline on every rig, on the suite that scores them. */
export async function gridSearch(run: Runner): Promise<Tuning> {
    const rows = OPEN_RIGS.map(async rig => {
        const best = BASELINES.map(async name => [name, await bestOf(run, rig, name)])
        return [rigName(rig), Object.fromEntries(await Promise.all(best))]
    })
    return Object.fromEntries(await Promise.all(rows))
}

async function bestOf(run: Runner, rig: Rig, contender: Baseline): Promise<number[]> {
    const grid: PerturbConfig[] = STEP_FRACTIONS.flatMap(stepFraction =>
        PERIOD_TICKS.map(periodTicks => ({ stepFraction, periodTicks })),
    )
    const results = await Promise.all(
        grid.map(perturb =>
            run({ suite: "mixed", rig, contender, perturb, scanSeconds: 0, seed: 1 }),
        ),
    )
    const losses = results.map(figures => figures.lost)
    const { stepFraction, periodTicks } = grid[losses.indexOf(Math.min(...losses))]
    return [stepFraction, periodTicks]
}

/** The text of `tuning.ts`. */
export function tuningSource(tuning: Tuning): string {
    const rows = Object.entries(tuning).map(
        ([rig, best]) => `    ${JSON.stringify(rig)}: ${JSON.stringify(best)},`,
    )
    return [
        "// Written by `mppt bench --tune sim/bench/tuning.ts`.",
        'import type { Tuning } from "./grid-search.js"',
        "",
        "// prettier-ignore",
        "export const TUNING: Tuning = {",
        ...rows,
        "}\n",
    ].join("\n")
}
