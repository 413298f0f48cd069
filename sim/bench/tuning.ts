import type { Tuning } from "./grid-search.js"

export const TUNING: Tuning = {
    "a10j-s72-175, 12 V, onchip": {
        "hill-climb": [0.013, 1],
        "hill-climb-duty": [0.013, 1],
        "incremental-conductance": [0.013, 1],
        "dp-perturb": [0.013, 1],
    },
    "a10j-s72-175, 24 V, onchip": {
        "hill-climb": [0.013, 1],
        "hill-climb-duty": [0.013, 1],
        "incremental-conductance": [0.013, 1],
        "dp-perturb": [0.013, 1],
    },
    "axn6m409t140, 12 V, onchip": {
        "hill-climb": [0.013, 1],
        "hill-climb-duty": [0.013, 1],
        "incremental-conductance": [0.013, 1],
        "dp-perturb": [0.013, 1],
    },
    "lg330n1c-a5, 12 V, onchip": {
        "hill-climb": [0.013, 1],
        "hill-climb-duty": [0.013, 1],
        "incremental-conductance": [0.013, 1],
        "dp-perturb": [0.013, 1],
    },
    "lg330n1c-a5, 24 V, onchip": {
        "hill-climb": [0.013, 1],
        "hill-climb-duty": [0.013, 1],
        "incremental-conductance": [0.013, 1],
        "dp-perturb": [0.013, 1],
    },
    "vs-135c1, 12 V, onchip": {
        "hill-climb": [0.013, 1],
        "hill-climb-duty": [0.013, 1],
        "incremental-conductance": [0.013, 1],
        "dp-perturb": [0.013, 1],
    },
    "vs-135c1, 24 V, onchip": {
        "hill-climb": [0.013, 1],
        "hill-climb-duty": [0.013, 1],
        "incremental-conductance": [0.013, 1],
        "dp-perturb": [0.013, 1],
    },
    "a10j-s72-175, 12 V, ina228": {
        "hill-climb": [0.0075, 1],
        "hill-climb-duty": [0.0075, 1],
        "incremental-conductance": [0.0075, 1],
        "dp-perturb": [0.0075, 1],
    },
    "a10j-s72-175, 24 V, ina228": {
        "hill-climb": [0.0075, 1],
        "hill-climb-duty": [0.0075, 1],
        "incremental-conductance": [0.0075, 1],
        "dp-perturb": [0.0075, 1],
    },
    "axn6m409t140, 12 V, ina228": {
        "hill-climb": [0.0075, 1],
        "hill-climb-duty": [0.0075, 1],
        "incremental-conductance": [0.0075, 1],
        "dp-perturb": [0.0075, 1],
    },
    "lg330n1c-a5, 12 V, ina228": {
        "hill-climb": [0.0075, 1],
        "hill-climb-duty": [0.0075, 1],
        "incremental-conductance": [0.0075, 1],
        "dp-perturb": [0.0075, 1],
    },
    "lg330n1c-a5, 24 V, ina228": {
        "hill-climb": [0.0075, 1],
        "hill-climb-duty": [0.0075, 1],
        "incremental-conductance": [0.0075, 1],
        "dp-perturb": [0.0075, 1],
    },
    "vs-135c1, 12 V, ina228": {
        "hill-climb": [0.0075, 1],
        "hill-climb-duty": [0.0075, 1],
        "incremental-conductance": [0.0075, 1],
        "dp-perturb": [0.0075, 1],
    },
    "vs-135c1, 24 V, ina228": {
        "hill-climb": [0.0075, 1],
        "hill-climb-duty": [0.0075, 1],
        "incremental-conductance": [0.0075, 1],
        "dp-perturb": [0.0075, 1],
    },
}
