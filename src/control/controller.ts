import { Charger } from "./charging/charger.js"
import { Limiter } from "./charging/limiter.js"
import { configure } from "./configure.js"
import type { Config } from "./options.js"
import { Protection } from "./protection/protection.js"
import { Screen } from "./protection/screen.js"
import { Starter } from "./protection/starter.js"
import { Regulator } from "./regulator.js"
import type { Command, Fault, Readings, Stage } from "./signals.js"
import { Harvester } from "./tracking/harvester.js"

/** The whole charge controller, with no I/O and no clock: call `step` once a tick. */
export class Controller {
    private readonly screen: Screen
    private readonly protection: Protection
    private readonly starter: Starter
    private readonly charger: Charger
    private readonly limiter: Limiter
    private readonly harvester: Harvester
    private readonly regulator: Regulator
    private setpointVolts = 0

    constructor(config: Config = configure()) {
        this.screen = new Screen(config)
        this.protection = new Protection(config)
        this.starter = new Starter(config.tickSeconds)
        this.charger = new Charger(config.battery, config.tickSeconds)
        this.limiter = new Limiter(config.limits)
        this.harvester = new Harvester(config)
        this.regulator = new Regulator(config)
    }

    /** sensors → protection → charger limits → tracker set-point → duty */
    step(readings: Readings): Command {
        const { screen, starter, charger, limiter, harvester, regulator } = this
        const wasRunning = starter.running
        screen.check(readings, regulator.duty)
        const fault = this.protection.check(screen, wasRunning)
        charger.step(screen, wasRunning, fault)
        starter.step(screen, fault !== undefined || charger.stage === "rest", harvester.dark)
        if (!starter.running) return this.off(fault)

        if (!wasRunning) harvester.start(screen.pvVolts)
        let duty = regulator.duty
        if (!screen.glitch) {
            this.setpointVolts = harvester.step(regulator.observe(screen), limiter.holding)
            duty = harvester.openCircuit ? 0 : regulator.dutyFor(this.setpointVolts)
        }
        duty = limiter.limit(duty * screen.nudge, screen, charger.targetVolts, this.setpointVolts)
        duty = regulator.apply(duty)
        const setpointVolts = this.setpointVolts
        return { enabled: true, duty, stage: charger.stage, fault, setpointVolts }
    }

    /** The panel voltage believed to give the most power; 0 before the first start. */
    optimumVolts(): number {
        return this.harvester.anchorVolts
    }

    /** One sigma of that belief: the ensemble's spread. 0 for a tracker without one. */
    spreadVolts(): number {
        return this.harvester.tracker.spreadVolts
    }

    private off(fault: Fault | undefined): Command {
        this.regulator.reset()
        this.limiter.reset()
        let stage: Stage = this.starter.daylight ? "waiting" : "night"
        if (fault) stage = "fault"
        else if (this.charger.stage === "rest") stage = "rest"
        return { enabled: false, duty: 0, stage, fault, setpointVolts: 0 }
    }
}
