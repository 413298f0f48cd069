// ESP32-C3 with two INA228s; see docs/hardware-esp32c3.md.
import { startMotor } from "@devicescript/servers"
import { pins } from "@dsboard/dcee_esp32c3"
import { ControlLoop } from "./device/loop.js"
import { startPowerStage } from "./device/power-stage.js"
import { Ina228Sensors } from "./device/sensors/ina228-sensors.js"
import { Thermistor } from "./device/sensors/thermistor.js"
import { serveTelemetry } from "./device/telemetry/server.js"

const SHUNT_OHMS = 0.002
/** The thermistors' 2.5 V reference over the ADC's full scale, which is an estimate. */
const THERMISTOR_LEVEL = 2.5 / 2.9

const motor = startMotor({ pin1: pins.PWM, pin2: pins.SPARE })
const stage = await startPowerStage(motor, pins.WATCHDOG)
const heatsink = new Thermistor(pins.NTC_SINK, THERMISTOR_LEVEL)
const battery = new Thermistor(pins.NTC_BAT, THERMISTOR_LEVEL)
const loop = new ControlLoop(stage, new Ina228Sensors(SHUNT_OHMS, heatsink, battery))
await serveTelemetry(loop)
await loop.run()
