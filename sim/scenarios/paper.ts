import type { Experiment } from "../engine/setup.js"
import { profile } from "./profile.js"

/** The paper's MPPT run. Its irradiance figure is missing, so the sun is our own choice. */
export function paper(): Experiment {
    // prettier-ignore
    const sun = profile([
        [0, 600], [12, 600], [12, 1000], [22, 1000], [32, 400], [46, 400],
        [46, 800], [54, 800], [60, 1000], [68, 1000], [68, 500], [80, 500],
    ])
    return {
        name: "paper",
        description:
            "2,000 ticks of steps and ramps of sun (ours: the paper's figure is missing), " +
            "25 °C and then 35 °C from halfway",
        seconds: 80,
        sky: seconds => ({ irradiance: sun(seconds), cellCelsius: seconds > 40 ? 35 : 25 }),
    }
}
