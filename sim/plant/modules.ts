import type { Module } from "./module.js"

/** Parameters from the CEC module library (NREL SAM). The substring counts are assumed. */
export const MODULES = {
    "a10j-s72-175": {
        name: "A10Green Technology A10J-S72-175",
        cells: 72,
        substrings: 3,
        photoAmps: 5.176,
        saturationAmps: 1.156e-9,
        seriesOhms: 0.316,
        shuntOhms: 287.25,
        thermalVolts: 1.9822,
        ampsPerKelvin: 0.002146,
        adjustPercent: 16.1,
        noctCelsius: 49.9,
    },
    axn6m409t140: {
        name: "Auxin Solar AXN6M409T140",
        cells: 36,
        substrings: 2,
        photoAmps: 8.23858,
        saturationAmps: 1.24e-9,
        seriesOhms: 0.102085,
        shuntOhms: 97.9763,
        thermalVolts: 0.975106,
        ampsPerKelvin: 0.00442198,
        adjustPercent: 13.9246,
        noctCelsius: 46.0,
    },
    "lg330n1c-a5": {
        name: "LG Electronics Inc. LG330N1C-A5",
        cells: 60,
        substrings: 3,
        photoAmps: 10.4649,
        saturationAmps: 1.69e-11,
        seriesOhms: 0.259337,
        shuntOhms: 182.104,
        thermalVolts: 1.50751,
        ampsPerKelvin: 0.003135,
        adjustPercent: 8.81914,
        noctCelsius: 45.9,
    },
    "vs-135c1": {
        name: "Centrosolar America VS-135C1",
        cells: 100,
        substrings: 1,
        photoAmps: 3.48922,
        saturationAmps: 2.33e-13,
        seriesOhms: 2.93726,
        shuntOhms: 170.117,
        thermalVolts: 1.9681,
        ampsPerKelvin: 0.000223293,
        adjustPercent: -23.2426,
        noctCelsius: 47.0,
    },
} satisfies Record<string, Module>

export type ModuleName = keyof typeof MODULES

/** The panel of the paper. */
export const DEFAULT_MODULE: ModuleName = "a10j-s72-175"
