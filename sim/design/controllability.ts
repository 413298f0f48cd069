import { Matrix } from "ml-matrix"

/** A direction is new if more than this share of the vector it came from is left of it. */
const INDEPENDENCE_TOLERANCE = 1e-10

/**
 * For each input b that adds something, the chain b, Ab, A²b… of columns that the controllability
 * matrix needs from it. `A` should have a norm near 1. Throws unless they span every state.
 */
export function controllabilityChains(A: Matrix, B: Matrix): Matrix[][] {
    const orthonormal: Matrix[] = []
    const isNew = (column: Matrix, parentNorm: number): boolean => {
        const rest = column.clone()
        // Gram-Schmidt needs a second pass to be accurate.
        for (const unit of [...orthonormal, ...orthonormal])
            rest.sub(Matrix.mul(unit, unit.dot(rest)))
        if (rest.norm() <= INDEPENDENCE_TOLERANCE * parentNorm) return false
        orthonormal.push(rest.div(rest.norm()))
        return true
    }

    const inputs = Array.from({ length: B.columns }, (_, j) => B.getColumnVector(j))
    const chains = inputs.filter(column => isNew(column, column.norm())).map(column => [column])
    for (let growing = chains; growing.length > 0;) {
        growing = growing.filter(chain => {
            const last = chain[chain.length - 1]
            const next = A.mmul(last)
            if (!isNew(next, last.norm())) return false
            chain.push(next)
            return true
        })
    }
    if (orthonormal.length < A.rows)
        throw new RangeError(
            `(A, B) is not controllable: the controllability matrix has rank ` +
                `${orthonormal.length}, not n = ${A.rows}`,
        )
    return chains
}
