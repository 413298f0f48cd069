export function dot(left: number[], right: number[]): number {
    let sum = 0
    for (let i = 0; i < left.length; i++) sum += left[i] * right[i]
    return sum
}

export function zeros(length: number): number[] {
    const vector: number[] = []
    for (let i = 0; i < length; i++) vector.push(0)
    return vector
}

/** DeviceScript has no `Number.isFinite`. */
export function isFiniteNumber(value: number): boolean {
    return typeof value === "number" && value - value === 0
}

/** Throws unless `list` is an array with something in it; returns its length. */
export function checkFilled(name: string, list: unknown[]): number {
    if (!Array.isArray(list) || list.length === 0)
        throw new RangeError(`${name} must be an array that is not empty`)
    return list.length
}

export function checkLength(name: string, list: unknown[], length: number): void {
    if (!Array.isArray(list) || list.length !== length)
        throw new RangeError(`${name} must be an array of length ${length}`)
}

export function checkVector(name: string, vector: number[], length: number): void {
    checkLength(name, vector, length)
    for (let i = 0; i < length; i++)
        if (!isFiniteNumber(vector[i]))
            throw new RangeError(`${name}[${i}] must be a finite number, not ${vector[i]}`)
}

export function checkMatrix(name: string, matrix: number[][], rows: number, columns: number): void {
    checkLength(name, matrix, rows)
    for (let i = 0; i < rows; i++) checkVector(`${name}[${i}]`, matrix[i], columns)
}
