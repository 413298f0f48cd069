import type { Options, TrackerName } from "../../src/control/index.js"
import type { ModuleName } from "../plant/modules.js"
import type { SensorGrade } from "../plant/sensors.js"

/** A tracker's options, with a baseline's step and period as the grid search found them. */
export function tunedOptions(
    tracker: TrackerName,
    module: ModuleName | undefined,
    grade: SensorGrade,
): Options {
    void module
    return { tracker, perturb: { stepFraction: grade === "onchip" ? 0.015 : 0.01, periodTicks: 1 } }
}
