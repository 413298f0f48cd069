import { Matrix } from "ml-matrix"
import { checkFilled, checkMatrix } from "../../src/control/dcee/vectors.js"

/** x(k+1) = Ax(k) + Bu(k), y(k) = Cx(k), each matrix an array of rows. */
export interface LinearSystem {
    /** n × n. */
    A: number[][]
    /** n × p. */
    B: number[][]
    /** q × n. */
    C: number[][]
}

/** A and B as matrices, once their shapes and entries are checked. */
export function dynamicsOf(system: Pick<LinearSystem, "A" | "B">): { A: Matrix; B: Matrix } {
    const states = checkFilled("A", system?.A)
    checkMatrix("A", system.A, states, states)
    checkFilled("B", system.B)
    checkMatrix("B", system.B, states, checkFilled("B[0]", system.B[0]))
    return { A: new Matrix(system.A), B: new Matrix(system.B) }
}

/** The same for C. */
export function outputOf(system: LinearSystem): Matrix {
    checkMatrix("C", system.C, checkFilled("C", system.C), system.A.length)
    return new Matrix(system.C)
}
