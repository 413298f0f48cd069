import { setImmediate } from "node:timers/promises"
import {
    runExample,
    SETTLED_STEPS,
    settledOutput,
    TRUE_OPTIMUM,
    TRUE_THETA,
    type ExampleSettings,
    type ExampleTrace,
} from "./example.js"
import { mean, median, rootMeanSquare } from "../statistics.js"

/** An output or an estimate this near the truth counts as right. */
export const TOLERANCE = 0.1

/** Each changes one thing in the paper's example, to try one of its claims. */
export const VARIANTS: Record<string, Partial<ExampleSettings>> = {
    Active: {},
    Passive: { passive: true },
    "Active, no noise": { noiseVariance: 0 },
    "Active, 10 estimators": { estimators: 10 },
    "Active, 1/θ for θ ≤ 0 too": { reading: "reciprocal" },
    "Passive, 1/θ for θ ≤ 0 too": { reading: "reciprocal", passive: true },
    "Active, two unknowns": { reading: "twoUnknowns" },
    "Passive, two unknowns": { reading: "twoUnknowns", passive: true },
}

/** How one variant did over many seeds. */
export interface VariantResult {
    variant: string
    /** Seeds whose settled output is within `TOLERANCE` of the optimum. */
    settledSeeds: number
    /** Median of the steps until the estimators' RMS error is within `TOLERANCE`; null if never. */
    learningSteps: number | null
    /** Mean of the noise-free reward given up in a whole run. */
    lostReward: number
    /** RMS error of θ̄ once settled. */
    thetaError: number
    /** Median of the ensemble's standard deviation at the last step. */
    finalSpread: number
}

export async function studyVariant(
    variant: string,
    seeds: number[],
    onRun?: () => void,
): Promise<VariantResult> {
    const runs = []
    for (const seed of seeds) {
        runs.push(scoreOf(runExample({ ...VARIANTS[variant], seed })))
        onRun?.()
        // Lets the process hear an interrupt.
        await setImmediate()
    }
    const learningSteps = median(runs.map(run => run.learningSteps))
    return {
        variant,
        settledSeeds: runs.reduce((sum, run) => sum + run.settledSeeds, 0),
        learningSteps: Number.isFinite(learningSteps) ? learningSteps : null,
        lostReward: mean(runs.map(run => run.lostReward)),
        thetaError: rootMeanSquare(runs.map(run => run.thetaError)),
        finalSpread: median(runs.map(run => run.finalSpread)),
    }
}

function scoreOf(trace: ExampleTrace): Record<Exclude<keyof VariantResult, "variant">, number> {
    const errors = trace.thetaMean.map(theta => theta - TRUE_THETA)
    const learnt = errors.findIndex(
        (error, k) => Math.hypot(error, trace.thetaSpread[k]) <= TOLERANCE,
    )
    return {
        settledSeeds: Math.abs(settledOutput(trace) - TRUE_OPTIMUM) <= TOLERANCE ? 1 : 0,
        learningSteps: learnt < 0 ? Infinity : learnt,
        lostReward: trace.output.reduce((sum, y) => sum + TRUE_THETA * (y - TRUE_OPTIMUM) ** 2, 0),
        thetaError: rootMeanSquare(errors.slice(-SETTLED_STEPS)),
        finalSpread: trace.thetaSpread[errors.length - 1],
    }
}
