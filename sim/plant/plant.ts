import type { Readings } from "../../src/control/index.js"
import { Battery, type BatterySpec } from "./battery.js"
import { Buck, type BuckSpec } from "./buck.js"
import { Gate } from "./gate.js"
import { Sensors, type SensorSpec } from "./sensors.js"
import type { Peak, Sky, Source } from "./source.js"

export interface PlantEvent {
    atSeconds: number
    apply(plant: Plant): void
}

/** What happens to the plant during a run. */
export interface Scenario {
    name: string
    description: string
    seconds: number
    /** Asked with times that never go back. The plant keeps the result, so do not change it. */
    sky(seconds: number): Sky
    /** In order of time. */
    events?: readonly PlantEvent[]
}

export interface PlantSpec {
    scenario: Scenario
    source: Source
    battery: BatterySpec
    buck: BuckSpec
    sensors: SensorSpec
    seed: number
}

/** The sky is held for this long at most. */
const SKY_SECONDS = 0.04
const HEATSINK_SECONDS = 120
const EPSILON_SECONDS = 1e-7

/** Panel, converter and battery: the truth that both engines run against. */
export class Plant {
    seconds = 0
    sky: Sky
    /** The most power that the converter could draw now. */
    peak: Peak = { volts: 0, watts: 0 }
    panelConnected = true
    airCelsius = 25
    heatsinkKelvinPerWatt = 1.2

    pvVolts = 0
    pvAmps = 0
    /** At the converter's output terminals, which float while the BMS is open. */
    batteryVolts = 0
    /** Into the cells: the converter's current less the load. */
    batteryAmps = 0
    heatsinkCelsius = 25
    batteryCelsius = 25

    availableJoules = 0
    harvestedJoules = 0
    deliveredJoules = 0
    lostJoules = 0

    readonly battery: Battery
    readonly buck: Buck
    readonly gate: Gate
    readonly sensors: Sensors
    private nextEvent = 0

    constructor(readonly spec: PlantSpec) {
        this.battery = new Battery(spec.battery)
        this.buck = new Buck(spec.buck)
        this.gate = new Gate(spec.buck.dutySteps)
        this.sensors = new Sensors(spec.sensors, spec.seed)
        this.applyEvents()
        this.sky = spec.scenario.sky(0)
        this.expose()
        if (this.panelConnected) this.pvVolts = this.buck.inputVolts = spec.source.openVolts()
        if (this.battery.connected) this.batteryVolts = this.battery.idleVolts()
        this.batteryCelsius = this.battery.celsius
    }

    /** The firmware's duty write; it reaches the switch through `gate`. */
    drive(duty: number): void {
        this.gate.write(duty, this.seconds)
    }

    /** Fresh readings of the present state. */
    read(): Readings {
        return this.sensors.read(this)
    }

    advanceTo(untilSeconds: number): void {
        while (untilSeconds - this.seconds > EPSILON_SECONDS) {
            this.applyEvents()
            const end = Math.min(untilSeconds, this.seconds + SKY_SECONDS + EPSILON_SECONDS)
            this.look(this.spec.scenario.sky(end))
            this.integrate(end)
        }
    }

    private applyEvents(): void {
        const events = this.spec.scenario.events
        while (events && events[this.nextEvent]?.atSeconds <= this.seconds + EPSILON_SECONDS)
            events[this.nextEvent++].apply(this)
    }

    private look(sky: Sky): void {
        const old = this.sky
        this.sky = sky
        const same = sky.irradiance === old.irradiance && sky.cellCelsius === old.cellCelsius
        if (!same || sky.shade !== old.shade) this.expose()
    }

    private expose(): void {
        const { source, buck } = this.spec
        source.expose(this.sky)
        const idleVolts = this.battery.idleVolts()
        const ohms = buck.ohms + this.battery.ohms
        this.peak = source.peak(idleVolts)
        if (this.peak.volts >= idleVolts + (ohms * this.peak.watts) / this.peak.volts) return
        // Even at full duty the panel stays above the battery by the resistive drop.
        let volts = idleVolts
        for (let i = 0; i < 4; i++)
            volts += (idleVolts + ohms * source.amps(volts) - volts) / (1 + ohms * source.siemens)
        this.peak = source.peak(volts)
    }

    private integrate(endSeconds: number): void {
        const { battery, buck, gate, spec } = this
        const source = this.panelConnected ? spec.source : undefined
        const span = endSeconds - this.seconds
        let coulombs = 0
        let heatJoules = 0
        while (endSeconds - this.seconds > EPSILON_SECONDS) {
            gate.accept(this.seconds + EPSILON_SECONDS)
            const room = Math.min(endSeconds, gate.nextChangeSeconds()) - this.seconds
            const step = Math.min(room, spec.buck.stepSeconds)
            let loadVolts = battery.idleVolts()
            let loadOhms = battery.ohms
            if (!battery.connected) {
                const siemens = spec.buck.outputFarads / step
                loadOhms = 1 / (siemens + 1 / spec.buck.dividerOhms)
                loadVolts = this.batteryVolts * siemens * loadOhms
            }
            buck.step(step, gate.run(this.seconds, step), source, loadVolts, loadOhms)
            this.batteryVolts = loadVolts + loadOhms * buck.inductorAmps
            this.batteryAmps = battery.connected ? buck.inductorAmps - battery.loadAmps : 0
            this.harvestedJoules += buck.inputVolts * buck.sourceAmps * step
            this.deliveredJoules += this.batteryVolts * buck.inductorAmps * step
            heatJoules += buck.lossWatts * step
            coulombs += this.batteryAmps * step
            this.seconds += step
        }
        this.seconds = endSeconds
        this.pvVolts = buck.inputVolts
        this.pvAmps = buck.sourceAmps
        this.lostJoules += heatJoules
        if (source) this.availableJoules += this.peak.watts * span
        battery.charge(coulombs / span, span)
        this.batteryCelsius = battery.celsius
        const settledCelsius = this.airCelsius + (this.heatsinkKelvinPerWatt * heatJoules) / span
        this.heatsinkCelsius += ((settledCelsius - this.heatsinkCelsius) * span) / HEATSINK_SECONDS
    }
}
