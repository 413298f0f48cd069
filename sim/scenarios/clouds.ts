import type { Experiment } from "../engine/setup.js"
import { Random } from "../random.js"
import { profile } from "./profile.js"

const SAMPLE_SECONDS = 0.5
/** The cells warm by this much per W/m², with this lag. */
const KELVIN_PER_IRRADIANCE = 0.032
const THERMAL_SECONDS = 300

/** Broken cloud: clear and dull spells with soft edges and flicker, on cells that warm and cool. */
export function clouds(seed: number, seconds = 900): Experiment {
    const random = new Random(seed)
    const clearIrradiance = random.uniform(650, 1000)
    const airCelsius = random.uniform(5, 30)
    const sun: [number, number][] = []
    const heat: [number, number][] = []
    let clear = false
    let spellEnd = 0
    let edgeSeconds = 1
    let goal = 1
    let halfway = 1
    let share = 1
    let flicker = 0
    let cellCelsius = airCelsius + 0.7 * KELVIN_PER_IRRADIANCE * clearIrradiance
    for (let time = 0; time <= seconds; time += SAMPLE_SECONDS) {
        if (time >= spellEnd) {
            clear = !clear
            spellEnd = time + 5 - 35 * Math.log(1 - random.uniform())
            edgeSeconds = random.uniform(0.6, 4)
            goal = clear ? random.uniform(0.95, 1.1) : random.uniform(0.15, 0.6)
        }
        flicker += -0.1 * flicker + (clear ? 0.004 : 0.03) * random.normal()
        const rate = 1 - Math.exp(-SAMPLE_SECONDS / edgeSeconds)
        halfway += (goal * Math.exp(flicker) - halfway) * rate
        share += (halfway - share) * rate
        const irradiance = clearIrradiance * share
        const settledCelsius = airCelsius + KELVIN_PER_IRRADIANCE * irradiance
        cellCelsius += ((settledCelsius - cellCelsius) * SAMPLE_SECONDS) / THERMAL_SECONDS
        sun.push([time, irradiance])
        heat.push([time, cellCelsius])
    }
    const irradianceAt = profile(sun)
    const celsiusAt = profile(heat)
    return {
        name: "clouds",
        description: "seeded broken cloud, with the cells' temperature following it",
        seconds,
        sky: time => ({ irradiance: irradianceAt(time), cellCelsius: celsiusAt(time) }),
    }
}
