import { checkRewardModel, type RewardModel } from "./reward.js"
import { checkFilled, checkMatrix, checkVector, dot, isFiniteNumber, zeros } from "./vectors.js"

/** N gradient estimators of one reward's unknowns. */
export class Ensemble {
    /** θᵢ(k): N rows of m. */
    readonly estimates: number[][]
    /** ηᵢ. An estimator is stable while ηᵢ‖φ‖² stays under 2. */
    readonly rates: number[]

    /** `estimates` are the θᵢ(0), and are copied; `rates` is one for all, or one for each. */
    constructor(
        readonly model: RewardModel,
        estimates: number[][],
        rates: number | number[],
    ) {
        checkRewardModel(model)
        const count = checkFilled("estimates", estimates)
        checkMatrix("estimates", estimates, count, checkFilled("estimates[0]", estimates[0]))
        const each = typeof rates === "number" ? estimates.map(() => rates) : rates
        checkVector("rates", each, count)
        for (const rate of each)
            if (rate <= 0) throw new RangeError(`rates must be above 0, not ${rate}`)
        this.estimates = estimates.map(theta => theta.slice())
        this.rates = each.slice()
    }

    /** Equation 15: θᵢ ← θᵢ − ηᵢ φ (φᵀθᵢ − J). A bad measurement throws and changes nothing. */
    learn(output: number[], reward: number): void {
        const { model, estimates, rates } = this
        checkVector("output", output, model.low.length)
        if (!isFiniteNumber(reward))
            throw new RangeError(`reward must be a finite number, not ${reward}`)
        const phi = model.basis(output)
        checkVector("basis(output)", phi, estimates[0].length)
        const known = model.known ? model.known(output) : 0
        if (!isFiniteNumber(known))
            throw new RangeError(`known(output) must be a finite number, not ${known}`)

        for (let i = 0; i < estimates.length; i++) {
            const theta = estimates[i]
            const change = rates[i] * (known + dot(phi, theta) - reward)
            // Squared, to catch a runaway before anything computed from it overflows.
            if (!isFiniteNumber(change * change))
                throw new RangeError(
                    `estimator ${i} diverged: keep its rate under 2 / |basis|^2, ` +
                        `which is ${2 / dot(phi, phi)} here`,
                )
            for (let a = 0; a < phi.length; a++) theta[a] -= change * phi[a]
        }
    }

    /** θ̄(k). */
    mean(): number[] {
        const { estimates } = this
        const sums = zeros(estimates[0].length)
        for (const theta of estimates) for (let a = 0; a < sums.length; a++) sums[a] += theta[a]
        return sums.map(sum => sum / estimates.length)
    }

    /** The standard deviation of each unknown over the estimators. */
    spread(): number[] {
        const { estimates } = this
        const mean = this.mean()
        const sums = zeros(mean.length)
        for (const theta of estimates)
            for (let a = 0; a < sums.length; a++) sums[a] += (theta[a] - mean[a]) ** 2
        return sums.map(sum => (sum / estimates.length) ** 0.5)
    }
}

/** `count` draws of θ, each unknown uniform between its `low` and `high`. `random` is on [0, 1). */
export function uniformEstimates(
    count: number,
    low: number[],
    high: number[],
    random: () => number,
): number[][] {
    if (!isFiniteNumber(count) || count < 1 || Math.floor(count) !== count)
        throw new RangeError(`count must be a whole number above 0, not ${count}`)
    checkVector("low", low, checkFilled("low", low))
    checkVector("high", high, low.length)
    return zeros(count).map(() => low.map((from, a) => from + (high[a] - from) * random()))
}
