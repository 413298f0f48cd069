import { EigenvalueDecomposition, inverse, Matrix, pseudoInverse } from "ml-matrix"
import { controllabilityChains } from "./controllability.js"
import { dynamicsOf, type LinearSystem } from "./system.js"

/** A real pole, or a complex one, whose conjugate must be listed too. */
export type Pole = number | Complex

interface Complex {
    re: number
    im: number
}

/** How far a coefficient of the closed loop's characteristic polynomial may be from its aim. */
const PLACEMENT_TOLERANCE = 1e-6

/** One input's share of the work: a row of Ackermann's formula, and the poles it has room for. */
interface Block {
    row: Matrix
    room: number
}

/**
 * K such that A − BK has the n given poles, which may repeat. This is Ackermann's formula, with
 * one row for each input's chain (Luenberger's controllable form). It suits small systems, and
 * throws where rounding spoils the result.
 */
export function placePoles(system: Pick<LinearSystem, "A" | "B">, poles: Pole[]): number[][] {
    const { A, B } = dynamicsOf(system)
    const wanted = checkedPoles(poles, A.rows)

    // The powers of a quickly sampled A are all nearly I, so work on (A − centre·I) / scale.
    const centre = A.trace() / A.rows
    const centred = Matrix.sub(A, Matrix.eye(A.rows).mul(centre))
    const scale = centred.norm() || 1
    const moved = wanted.map(({ re, im }) => ({ re: (re - centre) / scale, im: im / scale }))
    const K = ackermann(centred.div(scale), B, moved).mul(scale)

    checkPlacement(Matrix.sub(A, B.mmul(K)), wanted)
    return K.to2DArray()
}

function ackermann(A: Matrix, B: Matrix, poles: Complex[]): Matrix {
    const chains = controllabilityChains(A, B)
    const inverted = inverse(
        new Matrix(chains.flat().map(column => column.to1DArray())).transpose(),
    )
    let end = 0
    const blocks = chains.map(({ length }): Block => {
        end += length
        return { row: inverted.getRowVector(end - 1), room: length }
    })
    const inputGains = blocks.map(({ row, room }) => row.mmul(A.mpow(room - 1)).mmul(B))

    const timesFactor = (row: Matrix, re: number): Matrix => row.mmul(A).sub(Matrix.mul(row, re))
    const roomiest = (): Block[] => blocks.toSorted((a, b) => b.room - a.room)
    for (const { re, im } of poles.filter(pole => pole.im > 0)) {
        const [first, second] = roomiest()
        const { row } = first
        if (first.room >= 2) {
            first.row = timesFactor(timesFactor(row, re), re).add(Matrix.mul(row, im * im))
            first.room -= 2
        } else {
            // No chain has room for the pair, so two share it as a rotation.
            first.row = timesFactor(row, re).add(Matrix.mul(second.row, im))
            second.row = timesFactor(second.row, re).sub(Matrix.mul(row, im))
            first.room = second.room = 0
        }
    }
    for (const { re } of poles.filter(pole => pole.im === 0)) {
        const [block] = roomiest()
        block.row = timesFactor(block.row, re)
        block.room--
    }

    const stack = (rows: Matrix[]): Matrix => new Matrix(rows.map(row => row.to1DArray()))
    return pseudoInverse(stack(inputGains)).mmul(stack(blocks.map(block => block.row)))
}

function checkedPoles(poles: Pole[], states: number): Complex[] {
    if (!Array.isArray(poles) || poles.length !== states)
        throw new RangeError(`poles must be an array of length ${states}, one for each state`)
    const all = poles.map(pole => (typeof pole === "number" ? { re: pole, im: 0 } : pole))
    all.forEach((pole, i) => {
        if (!Number.isFinite(pole?.re) || !Number.isFinite(pole.im))
            throw new RangeError(`poles[${i}] must be a finite number or { re, im }`)
    })
    const count = (re: number, im: number): number =>
        all.filter(pole => pole.re === re && pole.im === im).length
    all.forEach(({ re, im }, i) => {
        if (Math.hypot(re, im) >= 1)
            throw new RangeError(
                `poles[${i}] is not inside the unit circle, so A - BK would not be Schur stable`,
            )
        if (count(re, im) !== count(re, -im))
            throw new RangeError(`poles[${i}] is complex, and its conjugate is missing`)
    })
    return all
}

/** Compares polynomials, since rounding alone moves a repeated root a long way. */
function checkPlacement(closedLoop: Matrix, wanted: Complex[]): void {
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(closedLoop)
    const placed = realEigenvalues.map((re, i) => ({ re, im: imaginaryEigenvalues[i] }))
    const aim = polynomialOf(wanted)
    const close = (value: number, i: number): boolean =>
        Math.abs(value - aim[i]) <= PLACEMENT_TOLERANCE
    if (!polynomialOf(placed).every(close) || placed.some(({ re, im }) => Math.hypot(re, im) >= 1))
        throw new RangeError(
            "(A, B) is too nearly uncontrollable to place these poles accurately; " +
                "rescale the states or move the poles less far",
        )
}

/** Coefficients of the monic real polynomial with these roots, highest power first. */
function polynomialOf(roots: Complex[]): number[] {
    let product = [1]
    for (const { re, im } of roots.filter(root => root.im >= 0)) {
        const factor = im === 0 ? [1, -re] : [1, -2 * re, re * re + im * im]
        const next = new Array<number>(product.length + factor.length - 1).fill(0)
        product.forEach((a, i) => factor.forEach((b, j) => (next[i + j] += a * b)))
        product = next
    }
    return product
}
