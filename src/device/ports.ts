import type { Readings } from "../control/index.js"

/** One figure for each of the four electrical sensors. */
export interface Levels {
    pvVolts: number
    pvAmps: number
    batteryVolts: number
    batteryAmps: number
}

/** Where the loop's readings come from. */
export interface Sensors {
    /** The most that each sensor can measure. Settings with a limit beyond it are refused. */
    readonly range: Levels
    /** Sets the levels at which the hardware, if it can, stops the converter between ticks. */
    arm(trips: Levels): Promise<void>
    /** Overwrites every reading that it has a sensor for, with NaN if the sensor has failed. */
    read(readings: Readings): Promise<void>
}

/** Where the loop's duty goes. */
export interface PowerStage {
    /** Called once in every good tick, and never with more than 0 otherwise. 0 is off. */
    write(duty: number): Promise<void>
}
