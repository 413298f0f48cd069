import type { Experiment } from "../engine/setup.js"

/** Unchanging sun on cells at 25 °C. */
export function steady(irradiance = 1000, seconds = 60): Experiment {
    const sky = { irradiance, cellCelsius: 25 }
    return {
        name: "steady",
        description: `${irradiance} W/m² at 25 °C, from switching on`,
        seconds,
        sky: () => sky,
    }
}
