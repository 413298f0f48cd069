import {
    Ensemble,
    LinearController,
    uniformEstimates,
    type RewardModel,
} from "../../src/control/dcee/index.js"
import { dot } from "../../src/control/dcee/vectors.js"
import { designGains, type LinearSystem } from "../design/index.js"
import { Random } from "../random.js"
import { mean } from "../statistics.js"

// Section V of arXiv:2301.11984.
// prettier-ignore
export const SYSTEM: LinearSystem = { A: [[0, 1], [2, 1]], B: [[1], [1]], C: [[0, 1]] }
export const POLES = [0.4, 0.5]
export const TRUE_THETA = 1
export const TRUE_OPTIMUM = 1 / TRUE_THETA
const PRIOR_BOUND = 10
const STEP_SIZE = 0.5

/** Ours, as the paper gives none. Beyond |y| = 4.47, the paper's rate makes learning unstable. */
const OUTPUT_BOUND = 4

/** The output has settled over this many steps at the end of a run. */
export const SETTLED_STEPS = 1000

const RANGE = { low: [-OUTPUT_BOUND], high: [OUTPUT_BOUND] }

const ONE_UNKNOWN: RewardModel = {
    ...RANGE,
    known: y => 2 * y[0],
    basis: y => [-y[0] * y[0]],
    basisJacobian: y => [[-2 * y[0]]],
    optimum: theta => [theta[0] > 0 ? 1 / theta[0] : Infinity],
    optimumJacobian: theta => [[-1 / (theta[0] * theta[0])]],
}

/**
 * Three readings of J = 2y − θy². Half the prior has θ ≤ 0, where J has no maximum, and the paper
 * does not say what such an estimator believes.
 */
export const READINGS = {
    /** It believes in the best output in range. */
    argmax: ONE_UNKNOWN,
    /** It believes in 1/θ as printed, which for it is the worst output. */
    reciprocal: { ...ONE_UNKNOWN, optimum: theta => [1 / theta[0]] },
    /** As `argmax`, but the 1 in the paper's parameter vector [1, θ] has to be learnt too. */
    twoUnknowns: {
        ...RANGE,
        basis: y => [2 * y[0], -y[0] * y[0]],
        basisJacobian: y => [[2], [-2 * y[0]]],
        optimum: theta => [
            theta[1] > 0 ? theta[0] / theta[1] : theta[0] < 0 ? -Infinity : Infinity,
        ],
        optimumJacobian: theta => [[1 / theta[1], -theta[0] / (theta[1] * theta[1])]],
    },
} satisfies Record<string, RewardModel>

export interface ExampleSettings {
    seed: number
    passive: boolean
    reading: keyof typeof READINGS
    estimators: number
    rate: number
    noiseVariance: number
    steps: number
}

/** The paper's settings. The length of the run, and the start from x = 0, are ours. */
const EXAMPLE_SETTINGS: ExampleSettings = {
    seed: 1,
    passive: false,
    reading: "argmax",
    estimators: 100,
    rate: 0.005,
    noiseVariance: 2,
    steps: 2000,
}

/** One value for each step. */
export interface ExampleTrace {
    thetaMean: number[]
    thetaSpread: number[]
    reward: number[]
    output: number[]
    states: number[][]
}

/** The numerical example in closed loop. One seed gives every variant the same noise. */
export function runExample(changes: Partial<ExampleSettings> = {}): ExampleTrace {
    const settings = { ...EXAMPLE_SETTINGS, ...changes }
    const prior = new Random(2 * settings.seed)
    const noise = new Random(2 * settings.seed + 1)
    const model: RewardModel = READINGS[settings.reading]
    const high = model.basis([0]).map(() => PRIOR_BOUND)
    const low = high.map(bound => -bound)
    const estimates = uniformEstimates(settings.estimators, low, high, () => prior.uniform())
    const ensemble = new Ensemble(model, estimates, settings.rate)
    const controller = new LinearController(ensemble, designGains(SYSTEM, POLES), {
        stepSize: STEP_SIZE,
        passive: settings.passive,
    })

    const { A, B, C } = SYSTEM
    const sigma = Math.sqrt(settings.noiseVariance)
    const trace: ExampleTrace = {
        thetaMean: [],
        thetaSpread: [],
        reward: [],
        output: [],
        states: [],
    }
    let x = [0, 0]
    for (let k = 0; k < settings.steps; k++) {
        const y = dot(C[0], x)
        const reward = 2 * y - TRUE_THETA * y * y + sigma * noise.normal()
        trace.thetaMean.push(ensemble.mean()[high.length - 1])
        trace.thetaSpread.push(ensemble.spread()[high.length - 1])
        trace.reward.push(reward)
        trace.output.push(y)
        trace.states.push(x)
        const u = controller.step(x, [y], reward)
        x = A.map((row, i) => dot(row, x) + dot(B[i], u))
    }
    return trace
}

export function settledOutput(trace: ExampleTrace): number {
    return mean(trace.output.slice(-SETTLED_STEPS))
}
