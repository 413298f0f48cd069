export { configure } from "./configure.js"
export { Controller } from "./controller.js"
export type {
    BatteryConfig,
    Chemistry,
    Config,
    ConverterConfig,
    DceeConfig,
    LimitsConfig,
    Options,
    PerturbConfig,
    ScanConfig,
    SensorsConfig,
    TrackerName,
} from "./options.js"
export { FAULTS, STAGES } from "./signals.js"
export type { Command, Fault, Readings, Stage } from "./signals.js"
