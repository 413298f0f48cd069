import type { Experiment } from "../engine/setup.js"
import { profile } from "./profile.js"

// From public transcriptions of a test report; the standard itself was not opened.

/** Percent of full sun, and its weight in each efficiency. */
export const STATIC_WEIGHTS = [
    { percent: 5, eu: 0.03, cec: 0 },
    { percent: 10, eu: 0.06, cec: 0.04 },
    { percent: 20, eu: 0.13, cec: 0.05 },
    { percent: 30, eu: 0.1, cec: 0.12 },
    { percent: 50, eu: 0.48, cec: 0.21 },
    { percent: 75, eu: 0, cec: 0.53 },
    { percent: 100, eu: 0.2, cec: 0.05 },
]

export interface Sequence {
    lowIrradiance: number
    highIrradiance: number
    /** Pairs of a slope in W/m²/s and how often it is repeated. */
    rows: readonly (readonly [number, number])[]
}

// prettier-ignore
export const LOW_SEQUENCE: Sequence = {
    lowIrradiance: 100, highIrradiance: 500,
    rows: [[0.5, 2], [1, 2], [2, 3], [3, 4], [5, 6], [7, 8], [10, 10], [14, 10], [20, 10], [30, 10], [50, 10]],
}
// prettier-ignore
export const HIGH_SEQUENCE: Sequence = {
    lowIrradiance: 300, highIrradiance: 1000,
    rows: [[10, 10], [14, 10], [20, 10], [30, 10], [50, 10], [100, 10]],
}

const DWELL_SECONDS = 10

/** Waits at the low level, then for each slope goes up, dwells, comes down and dwells. */
export function ramps(sequence: Sequence, slopes: number[], waitSeconds: number): Experiment {
    const { lowIrradiance: low, highIrradiance: high } = sequence
    const points: [number, number][] = []
    let time = waitSeconds
    for (const slope of slopes) {
        const ramp = (high - low) / slope
        const top = time + ramp + DWELL_SECONDS
        points.push([time, low], [time + ramp, high], [top, high], [top + ramp, low])
        time = top + ramp + DWELL_SECONDS
    }
    const sun = profile(points)
    return {
        name: `en50530-${low / 10}-${high / 10}`,
        description: `the ramps of EN 50530 between ${low} and ${high} W/m²`,
        seconds: time,
        sky: seconds => ({ irradiance: sun(seconds), cellCelsius: 25 }),
    }
}

/** Each slope of a sequence, once. */
export function everyRamp(sequence: Sequence): Experiment {
    const slopes = sequence.rows.map(([slope]) => slope)
    return ramps(sequence, slopes, DWELL_SECONDS)
}
