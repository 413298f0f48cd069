// The simulator's entry: the Pico's wiring, linked to the `vm` engine.
import { startMotor } from "@devicescript/servers"
import { pins } from "@dsboard/dcee_pico"
import { ControlLoop } from "./device/loop.js"
import { startPowerStage } from "./device/power-stage.js"
import { Ina228Sensors } from "./device/sensors/ina228-sensors.js"
import { Thermistor } from "./device/sensors/thermistor.js"
import { linkToSimulator } from "./device/simulator-link.js"
import { serveTelemetry } from "./device/telemetry/server.js"

const SHUNT_OHMS = 0.002
/** The thermistors' dividers hang from the ADC's own reference. */
const THERMISTOR_LEVEL = 1

const motor = startMotor({ pin1: pins.PWM, pin2: pins.SPARE })
const stage = await startPowerStage(motor, pins.WATCHDOG)
const heatsink = new Thermistor(pins.NTC_SINK, THERMISTOR_LEVEL)
const battery = new Thermistor(pins.NTC_BAT, THERMISTOR_LEVEL)
const loop = new ControlLoop(stage, new Ina228Sensors(SHUNT_OHMS, heatsink, battery))
await linkToSimulator(loop)
await serveTelemetry(loop)
await loop.run()
