import { checkFilled, checkVector } from "./vectors.js"

/**
 * Equation 1: a reward J = φ(y)ᵀθ with m unknowns θ and q outputs y.
 * A scalar output is an array of one.
 */
export interface RewardModel {
    /** The range of each output. Believed optima and set-points are kept inside it. */
    low: number[]
    high: number[]
    /** φ(y): m values. */
    basis(output: number[]): number[]
    /** l(θ): the q outputs that give the most reward. ±Infinity means that end of the range. */
    optimum(theta: number[]): number[]
    /** A part of the reward that has no unknown in it, if there is one. */
    known?(output: number[]): number
    /** ∂φ/∂y, m rows of q. Without the two Jacobians, ∇P is taken by central differences. */
    basisJacobian?(output: number[]): number[][]
    /** ∂l/∂θ, q rows of m. A row is ignored while its optimum is out of range. */
    optimumJacobian?(theta: number[]): number[][]
}

export function checkRewardModel(model: RewardModel): void {
    if (typeof model?.basis !== "function" || typeof model.optimum !== "function")
        throw new TypeError("a reward model needs the functions basis and optimum")
    if (!model.basisJacobian !== !model.optimumJacobian)
        throw new TypeError("give both basisJacobian and optimumJacobian, or neither")
    const outputs = checkFilled("low", model.low)
    checkVector("low", model.low, outputs)
    checkVector("high", model.high, outputs)
    for (let j = 0; j < outputs; j++)
        if (model.low[j] >= model.high[j])
            throw new RangeError(`low[${j}] must be below high[${j}]`)
}

/** The nearest value to `value` that output `j` may take. */
export function inRange(model: RewardModel, j: number, value: number): number {
    return value < model.low[j] ? model.low[j] : value > model.high[j] ? model.high[j] : value
}
