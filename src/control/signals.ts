/** What the sensors saw in one tick. An absent sensor is undefined, a failed one NaN. */
export interface Readings {
    pvVolts: number
    pvAmps: number
    batteryVolts: number
    /** Positive while charging. Estimated from the panel's power when absent. */
    batteryAmps?: number
    heatsinkCelsius?: number
    batteryCelsius?: number
}

/** The first three are the reasons for being off; the rest are the charger's stages. */
export type Stage =
    "night" | "fault" | "waiting" | "bulk" | "absorption" | "equalize" | "float" | "rest"

export type Fault =
    | "pv-sensor"
    | "battery-sensor"
    | "heatsink-sensor"
    | "battery-temperature-sensor"
    | "sensor-frozen"
    | "pv-overvoltage"
    | "battery-overvoltage"
    | "battery-missing"
    | "battery-mismatch"
    | "overcurrent"
    | "reverse-current"
    | "overheated"
    | "battery-hot"
    | "battery-cold"
    | "settings"
    | "firmware"

/** A name's place in these lists is its code on the wire, so add only at the end. */
// prettier-ignore
export const STAGES: readonly Stage[] = [
    "night", "fault", "waiting", "bulk", "absorption", "equalize", "float", "rest",
]
// prettier-ignore
export const FAULTS: readonly Fault[] = [
    "pv-sensor", "battery-sensor", "heatsink-sensor", "battery-temperature-sensor", "sensor-frozen",
    "pv-overvoltage", "battery-overvoltage", "battery-missing", "battery-mismatch", "overcurrent",
    "reverse-current", "overheated", "battery-hot", "battery-cold", "settings", "firmware",
]

/** What the power stage should do until the next tick, and why. */
export interface Command {
    enabled: boolean
    /** 0 to 1; 0 whenever `enabled` is false. */
    duty: number
    stage: Stage
    /** Undefined when there is none. */
    fault: Fault | undefined
    /** The panel voltage aimed for; 0 while off. */
    setpointVolts: number
}
