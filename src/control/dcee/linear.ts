import type { Ensemble } from "./ensemble.js"
import { checkDualOptions, nextReference, type DualOptions } from "./reference.js"
import { inRange } from "./reward.js"
import { checkFilled, checkMatrix, checkVector, dot } from "./vectors.js"

/** For n states, p inputs and q outputs, as arrays of rows. `dcee-mppt/design` computes them. */
export interface Gains {
    /** p × n: makes A − BK stable. */
    K: number[][]
    /** n × q and p × q: the state and the input that hold an output, from equation 52. */
    Psi: number[][]
    G: number[][]
}

/** Section IV: dual control of x(k+1) = Ax(k) + Bu(k), y(k) = Cx(k). */
export class LinearController {
    /** ξ, as the next `step` will use it. Empty until the first, which starts it at the output. */
    reference: number[] = []

    constructor(
        readonly ensemble: Ensemble,
        private readonly gains: Gains,
        private readonly options: DualOptions,
    ) {
        checkDualOptions(options)
        const outputs = ensemble.model.low.length
        const inputs = checkFilled("K", gains?.K)
        const states = checkFilled("K[0]", gains.K[0])
        checkMatrix("K", gains.K, inputs, states)
        checkMatrix("Psi", gains.Psi, states, outputs)
        checkMatrix("G", gains.G, inputs, outputs)
    }

    /** Learns from y(k) and J(k), and returns u(k). */
    step(state: number[], output: number[], reward: number): number[] {
        const { ensemble } = this
        const { K, Psi, G } = this.gains
        checkVector("state", state, Psi.length)
        ensemble.learn(output, reward)
        if (this.reference.length === 0)
            this.reference = output.map((value, j) => inRange(ensemble.model, j, value))
        const xi = this.reference

        // Equation 51.
        this.reference = nextReference(ensemble, xi, this.options)

        // Equation 50: u = −Kx + (G + KΨ)ξ = Gξ − K(x − Ψξ).
        const stateError = state.map((value, i) => value - dot(Psi[i], xi))
        return K.map((row, i) => dot(G[i], xi) - dot(row, stateError))
    }
}
