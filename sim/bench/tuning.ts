// Written by `mppt bench --tune sim/bench/tuning.ts`.
import type { Tuning } from "./grid-search.js"

// prettier-ignore
export const TUNING: Tuning = {
    "a10j-s72-175, 12 V, onchip": {"hill-climb":[0.0055,1],"hill-climb-duty":[0.0075,1],"incremental-conductance":[0.0075,1],"dp-perturb":[0.01,5]},
    "a10j-s72-175, 24 V, onchip": {"hill-climb":[0.004,1],"hill-climb-duty":[0.0055,1],"incremental-conductance":[0.0075,1],"dp-perturb":[0.0055,12]},
    "axn6m409t140, 12 V, onchip": {"hill-climb":[0.004,1],"hill-climb-duty":[0.0055,1],"incremental-conductance":[0.0075,1],"dp-perturb":[0.0075,5]},
    "lg330n1c-a5, 12 V, onchip": {"hill-climb":[0.0055,1],"hill-climb-duty":[0.0055,1],"incremental-conductance":[0.0055,1],"dp-perturb":[0.004,12]},
    "lg330n1c-a5, 24 V, onchip": {"hill-climb":[0.003,1],"hill-climb-duty":[0.0055,1],"incremental-conductance":[0.003,1],"dp-perturb":[0.0055,12]},
    "vs-135c1, 12 V, onchip": {"hill-climb":[0.004,2],"hill-climb-duty":[0.013,2],"incremental-conductance":[0.0075,2],"dp-perturb":[0.01,8]},
    "vs-135c1, 24 V, onchip": {"hill-climb":[0.0075,1],"hill-climb-duty":[0.024,2],"incremental-conductance":[0.004,1],"dp-perturb":[0.0075,8]},
    "a10j-s72-175, 12 V, ina228": {"hill-climb":[0.01,1],"hill-climb-duty":[0.01,1],"incremental-conductance":[0.01,1],"dp-perturb":[0.0055,3]},
    "a10j-s72-175, 24 V, ina228": {"hill-climb":[0.01,1],"hill-climb-duty":[0.01,1],"incremental-conductance":[0.01,1],"dp-perturb":[0.0055,2]},
    "axn6m409t140, 12 V, ina228": {"hill-climb":[0.01,1],"hill-climb-duty":[0.01,1],"incremental-conductance":[0.01,1],"dp-perturb":[0.004,2]},
    "lg330n1c-a5, 12 V, ina228": {"hill-climb":[0.013,1],"hill-climb-duty":[0.01,1],"incremental-conductance":[0.01,1],"dp-perturb":[0.002,1]},
    "lg330n1c-a5, 24 V, ina228": {"hill-climb":[0.0075,1],"hill-climb-duty":[0.01,1],"incremental-conductance":[0.0075,1],"dp-perturb":[0.003,2]},
    "vs-135c1, 12 V, ina228": {"hill-climb":[0.01,1],"hill-climb-duty":[0.01,1],"incremental-conductance":[0.0055,1],"dp-perturb":[0.0055,2]},
    "vs-135c1, 24 V, ina228": {"hill-climb":[0.01,1],"hill-climb-duty":[0.017,1],"incremental-conductance":[0.01,1],"dp-perturb":[0.004,3]},
}
