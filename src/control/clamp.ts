/** NaN gives `low`, on the chip as on Node. */
export function clamp(value: number, low: number, high: number): number {
    return value > low ? (value < high ? value : high) : low
}
