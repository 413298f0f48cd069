import { configure, Controller, type Command, type Readings } from "../../src/control/index.js"
import { Plant } from "../plant/plant.js"
import { sampleOf, type Engine, type Observer, type Setup } from "./engine.js"

/** What the host engine needs of a controller. */
export interface Stepper {
    step(readings: Readings): Command
    optimumVolts(): number
    spreadVolts(): number
}

/** Runs the control code on Node, straight against the plant. */
export class HostEngine implements Engine {
    readonly plant: Plant
    private readonly controller: Stepper
    private readonly tickSeconds: number
    private ticks = 0

    /** `controller` replaces the one that `setup.options` describes. */
    constructor(setup: Setup, controller?: Stepper) {
        const config = configure(setup.options)
        this.plant = new Plant(setup)
        this.controller = controller ?? new Controller(config)
        this.tickSeconds = config.tickSeconds
    }

    run(untilSeconds: number, observe?: Observer): void {
        const { plant, controller, tickSeconds } = this
        const lastTick = Math.round(untilSeconds / tickSeconds)
        while (this.ticks < lastTick) {
            const command = controller.step(plant.read())
            observe?.(sampleOf(plant, command, controller.optimumVolts(), controller.spreadVolts()))
            plant.drive(command.duty)
            plant.advanceTo(++this.ticks * tickSeconds)
        }
    }
}
