import type { Ensemble } from "./ensemble.js"
import { inRange } from "./reward.js"
import { checkLength, checkMatrix, checkVector, dot, zeros } from "./vectors.js"

/** What the ensemble expects to believe after one more measurement. */
export interface Prediction {
    /** r̄(k+1|k), equation 13. */
    optimum: number[]
    /** P(k+1|k), equation 14. The printed equation 23 is not this variance, and is not used. */
    variance: number
    /** ∇P(k+1|k), with respect to where the measurement is taken. */
    varianceGradient: number[]
}

/** Half a central difference, as a share of the output's range: truncation against rounding. */
const DIFFERENCE_SHARE = 1e-6

/** The estimators after an imagined measurement. */
interface Outcome {
    /** J(θᵢ, y) − J(θ̄, y). */
    disagreements: number[]
    /** θᵢ(k+1|k). */
    estimates: number[][]
    /** rᵢ(k+1|k) = l(θᵢ(k+1|k)), kept in range. */
    optima: number[][]
    optimum: number[]
    variance: number
}

/** The belief after a noise-free measurement at `output`. The ensemble is not changed. */
export function predict(ensemble: Ensemble, output: number[]): Prediction {
    checkVector("output", output, ensemble.model.low.length)
    const mean = ensemble.mean()
    const outcome = imagine(ensemble, mean, output)
    const varianceGradient =
        analyticGradient(ensemble, mean, output, outcome) ?? numericGradient(ensemble, mean, output)
    return { optimum: outcome.optimum, variance: outcome.variance, varianceGradient }
}

function imagine(ensemble: Ensemble, mean: number[], output: number[]): Outcome {
    const { model, rates } = ensemble
    const phi = model.basis(output)
    checkVector("basis(output)", phi, mean.length)

    // Equations 21 and 22: θᵢ(k+1|k) = θᵢ − ηᵢ Fᵢ, with Fᵢ = [J(θᵢ, y) − J(θ̄, y)] φ.
    const meanReward = dot(phi, mean)
    const disagreements: number[] = []
    const estimates: number[][] = []
    const optima: number[][] = []
    for (let i = 0; i < rates.length; i++) {
        const theta = ensemble.estimates[i].slice()
        const disagreement = dot(phi, theta) - meanReward
        for (let a = 0; a < phi.length; a++) theta[a] -= rates[i] * disagreement * phi[a]
        const best = model.optimum(theta)
        checkLength("optimum(theta)", best, output.length)
        const r = output.slice()
        for (let j = 0; j < r.length; j++) r[j] = inRange(model, j, best[j])
        disagreements.push(disagreement)
        estimates.push(theta)
        optima.push(r)
    }

    // Equations 13 and 14.
    const count = optima.length
    const optimum = zeros(output.length)
    let variance = 0
    for (let j = 0; j < optimum.length; j++) {
        for (const r of optima) optimum[j] += r[j] / count
        for (const r of optima) variance += ((r[j] - optimum[j]) * (r[j] - optimum[j])) / count
    }
    checkVector("optimum(theta)", optimum, output.length)
    return { disagreements, estimates, optima, optimum, variance }
}

/**
 * ∇P = 2/N Σ (rᵢ − r̄)ᵀ (∂l/∂θ) (∂θᵢ(k+1|k)/∂y), where with dᵢ = θᵢ − θ̄ the last factor is
 * −ηᵢ [(φᵀdᵢ) ∂φ/∂y + φ dᵢᵀ ∂φ/∂y]. Undefined for a model without Jacobians.
 */
function analyticGradient(
    ensemble: Ensemble,
    mean: number[],
    output: number[],
    outcome: Outcome,
): number[] | undefined {
    const { model, estimates, rates } = ensemble
    if (!model.basisJacobian || !model.optimumJacobian) return undefined
    const phi = model.basis(output)
    const phiDy = model.basisJacobian(output)
    checkMatrix("basisJacobian(output)", phiDy, phi.length, output.length)
    const gradient = zeros(output.length)

    for (let i = 0; i < estimates.length; i++) {
        const theta = estimates[i]
        const r = outcome.optima[i]
        const rDtheta = model.optimumJacobian(outcome.estimates[i])
        checkLength("optimumJacobian(theta)", rDtheta, r.length)
        const disagreement = outcome.disagreements[i]
        for (let c = 0; c < r.length; c++) {
            if (r[c] === model.low[c] || r[c] === model.high[c]) continue
            const row = rDtheta[c]
            checkVector("a row of optimumJacobian(theta)", row, phi.length)
            const weight = (-2 * rates[i] * (r[c] - outcome.optimum[c])) / estimates.length
            const alongPhi = dot(row, phi)
            for (let a = 0; a < phi.length; a++) {
                const factor = weight * (disagreement * row[a] + alongPhi * (theta[a] - mean[a]))
                for (let j = 0; j < gradient.length; j++) gradient[j] += factor * phiDy[a][j]
            }
        }
    }
    return gradient
}

/** One-sided at the ends of the range, beyond which the basis may not be defined. */
function numericGradient(ensemble: Ensemble, mean: number[], output: number[]): number[] {
    const { low, high } = ensemble.model
    return output.map((value, j) => {
        const half = DIFFERENCE_SHARE * (high[j] - low[j])
        const above = output.slice()
        const below = output.slice()
        if (value + half <= high[j]) above[j] += half
        if (value - half >= low[j]) below[j] -= half
        const rise =
            imagine(ensemble, mean, above).variance - imagine(ensemble, mean, below).variance
        return rise / (above[j] - below[j])
    })
}
