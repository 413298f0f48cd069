import type { Config, TrackerName } from "../options.js"
import { PaperDceeTracker } from "./dcee-paper.js"
import { DceeTracker } from "./dcee.js"
import { DpPerturb, HillClimb, IncrementalConductance } from "./perturbing.js"
import type { Tracker } from "./tracker.js"

// prettier-ignore
export const TRACKER_NAMES: readonly TrackerName[] = [
    "dcee", "dcee-paper", "hill-climb", "incremental-conductance", "dp-perturb",
]

export function createTracker(config: Config): Tracker {
    switch (config.tracker) {
        case "dcee-paper":
            return new PaperDceeTracker(config)
        case "hill-climb":
            return new HillClimb(config.perturb)
        case "incremental-conductance":
            return new IncrementalConductance(config.perturb)
        case "dp-perturb":
            return new DpPerturb(config.perturb)
        default:
            return new DceeTracker(config)
    }
}
