import * as ds from "@devicescript/core"
import { Controller } from "../control/index.js"
import type { Command, Fault, Readings } from "../control/index.js"
import { EnergyMeter } from "./energy.js"
import type { PowerStage, Sensors } from "./ports.js"
import { Settings } from "./settings.js"
import { loadEnergy, saveEnergy } from "./storage/energy-record.js"

/** The tick while there are no settings to name one. */
const IDLE_TICK_MILLIS = 40
/** After an exception: long enough for a monitor to see the fault, and to slow a crash loop. */
const RESTART_MILLIS = 5000
/**
 * The runtime's timers hang when its uptime overflows 32 bits, after 49.7 days. So the board is
 * rebooted in the first night after 40 days, and whatever it is doing after 48.
 */
const NIGHT_REBOOT_MILLIS = 40 * 86400e3
const LATEST_REBOOT_MILLIS = 48 * 86400e3
/** Time for the last commands to reach the motor service and the flash. */
const FLUSH_MILLIS = 500

/** The fixed-rate loop: sensors → controller → power stage. Its public fields are for reading. */
export class ControlLoop {
    /** Calibrated, and overwritten in every tick. */
    readonly readings: Readings = { pvVolts: NaN, pvAmps: NaN, batteryVolts: NaN }
    command = offCommand(undefined)
    readonly energy = new EnergyMeter()
    readonly settings: Settings
    /** Deadlines missed since the start. */
    overruns = 0
    /** The counts are being stored, which leaves no ops for work that can wait. */
    busy = false
    private controller: Controller | undefined
    private revision = 0
    private tickMillis = IDLE_TICK_MILLIS
    private readonly hooks: ds.Callback[] = []

    constructor(
        private readonly stage: PowerStage,
        private readonly sensors: Sensors,
    ) {
        this.settings = new Settings(sensors.range)
    }

    /** `hook` runs in every tick, after the duty write. The next tick waits for it: be brief. */
    afterTick(hook: ds.Callback): void {
        this.hooks.push(hook)
    }

    /** The tracker's belief of the best panel voltage; 0 if it has none. */
    optimumVolts(): number {
        return this.controller ? this.controller.optimumVolts() : 0
    }

    /** One sigma of that belief. */
    spreadVolts(): number {
        return this.controller ? this.controller.spreadVolts() : 0
    }

    /** Never returns. An exception turns the output off and restarts the program. */
    async run(): Promise<void> {
        try {
            await loadEnergy(this.energy)
            await this.settings.load()
            await this.adoptSettings()
            await this.keepTime()
        } catch (error) {
            await this.stage.write(0)
            this.command = offCommand("firmware")
            console.error("stopped by an exception:", error)
        }
        for (let millis = 0; millis < RESTART_MILLIS; millis += this.tickMillis) {
            await this.notify()
            await ds.sleep(this.tickMillis)
        }
        ds.restart()
    }

    private async keepTime(): Promise<void> {
        let deadline = ds.millis() + this.tickMillis
        for (;;) {
            // Jacdac commands, the duty among them, go out only during a sleep of 1 ms or more.
            await ds.sleep(Math.max(deadline - ds.millis(), 1))
            await this.tick()
            // A late tick gives up the deadlines it missed; catching up would read unsettled values.
            const tickMillis = this.tickMillis
            const missed = Math.floor(Math.max(ds.millis() - deadline, 0) / tickMillis)
            const millis = (missed + 1) * tickMillis
            this.overruns += missed
            deadline += millis
            if (this.energy.count(this.readings, this.command.enabled, millis / 1000)) {
                this.busy = true
                this.save.start()
            }
            await this.notify()
            if (deadline > NIGHT_REBOOT_MILLIS)
                if (this.command.stage === "night" || deadline > LATEST_REBOOT_MILLIS)
                    await this.reboot()
        }
    }

    /** In a fiber of its own, which spreads the work over several ticks. */
    private async save(): Promise<void> {
        await saveEnergy(this.energy)
        await ds.sleep(this.tickMillis)
        this.busy = false
    }

    private async reboot(): Promise<void> {
        await this.stage.write(0)
        await saveEnergy(this.energy)
        await ds.sleep(FLUSH_MILLIS)
        ds.reboot()
    }

    private async tick(): Promise<void> {
        const { readings, settings, controller } = this
        await this.sensors.read(readings)
        settings.calibration.correct(readings)
        if (settings.revision !== this.revision) {
            await this.stage.write(0)
            await this.adoptSettings()
            return
        }
        if (controller) this.command = controller.step(readings)
        await this.stage.write(this.command.duty)
    }

    private async adoptSettings(): Promise<void> {
        const { config, revision, trips } = this.settings
        this.revision = revision
        this.command = offCommand(config ? undefined : "settings")
        this.controller = config ? new Controller(config) : undefined
        this.tickMillis = config ? Math.round(1000 * config.tickSeconds) : IDLE_TICK_MILLIS
        await this.sensors.arm(trips)
    }

    private async notify(): Promise<void> {
        for (const hook of this.hooks) await hook()
    }
}

function offCommand(fault: Fault | undefined): Command {
    return { enabled: false, duty: 0, stage: fault ? "fault" : "waiting", fault, setpointVolts: 0 }
}
