import type { Experiment } from "../engine/setup.js"
import { Random } from "../random.js"

export const STEP_SECONDS = 10

/** The sun jumps to a new seeded level every `STEP_SECONDS`. */
export function steps(seed: number, count = 24): Experiment {
    const random = new Random(seed)
    const skies = Array.from({ length: count }, () => ({
        irradiance: random.uniform(100, 1000),
        cellCelsius: 40,
    }))
    return {
        name: "steps",
        description: `the sun jumps to a level from 100 to 1000 W/m² every ${STEP_SECONDS} s`,
        seconds: count * STEP_SECONDS,
        sky: seconds => skies[stretchOf(seconds, STEP_SECONDS, count)],
    }
}

/** Which of `count` equal stretches a time is in; the end of one still belongs to it. */
export function stretchOf(seconds: number, stretchSeconds: number, count: number): number {
    return Math.min(Math.max(Math.ceil(seconds / stretchSeconds - 1e-6) - 1, 0), count - 1)
}
