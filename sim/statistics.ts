export function mean(values: number[]): number {
    return values.reduce((sum, value) => sum + value, 0) / values.length
}

export function rootMeanSquare(values: number[]): number {
    return Math.sqrt(mean(values.map(value => value * value)))
}

export function median(values: number[]): number {
    const sorted = values.toSorted((a, b) => (a < b ? -1 : a > b ? 1 : 0))
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export function geometricMean(values: number[]): number {
    return Math.exp(mean(values.map(Math.log)))
}
