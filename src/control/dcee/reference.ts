import { dualStep } from "./dual-step.js"
import type { Ensemble } from "./ensemble.js"
import { predict } from "./prediction.js"
import { inRange } from "./reward.js"
import { isFiniteNumber } from "./vectors.js"

export interface DualOptions {
    /** δ, between 0 and 1. At 0.5 one step reaches the believed optimum; less is smoother. */
    stepSize: number
    /** Drops ∇P, which leaves certainty equivalence: learning only by accident. */
    passive?: boolean
}

export function checkDualOptions(options: DualOptions): void {
    const stepSize = options?.stepSize
    if (!isFiniteNumber(stepSize) || stepSize <= 0 || stepSize >= 1)
        throw new RangeError(`stepSize must be above 0 and below 1, not ${stepSize}`)
}

/** Equations 20 and 51: one dual-gradient step from `from`, kept in the model's range. */
export function nextReference(ensemble: Ensemble, from: number[], options: DualOptions): number[] {
    const { optimum, varianceGradient } = predict(ensemble, from)
    return from.map((value, j) => {
        const exploration = options.passive ? 0 : varianceGradient[j]
        const next = dualStep(value, optimum[j], exploration, options.stepSize)
        return inRange(ensemble.model, j, next)
    })
}
