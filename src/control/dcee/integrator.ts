import type { Ensemble } from "./ensemble.js"
import { checkDualOptions, nextReference, type DualOptions } from "./reference.js"

/** Section III: dual control of a plant that follows its set-point, y(k+1) = y(k) + u(k). */
export class IntegratorController {
    constructor(
        readonly ensemble: Ensemble,
        private readonly options: DualOptions,
    ) {
        checkDualOptions(options)
    }

    /** Learns from y(k) and J(k), and returns u(k) of equation 20. */
    step(output: number[], reward: number): number[] {
        this.ensemble.learn(output, reward)
        const next = nextReference(this.ensemble, output, this.options)
        return next.map((value, j) => value - output[j])
    }
}
