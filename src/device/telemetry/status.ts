import * as ds from "@devicescript/core"
import { FAULTS, STAGES } from "../../control/index.js"
import type { ControlLoop } from "../loop.js"

const ORIGIN_FLAGS = ds.isSimulator() ? ds.ChargeControllerFlags.Simulated : 0

/** The fields of the `status` register, in their order in services/chargecontroller.md. */
export function statusOf(loop: ControlLoop): number[] {
    const { command, energy, readings } = loop
    return [
        ds.millis() / 1000,
        energy.totalWh,
        energy.todayWh,
        energy.yesterdayWh,
        readings.pvVolts,
        readings.pvAmps,
        readings.batteryVolts,
        readings.batteryAmps ?? NaN,
        readings.heatsinkCelsius ?? NaN,
        readings.batteryCelsius ?? NaN,
        command.duty,
        command.setpointVolts,
        loop.optimumVolts(),
        loop.spreadVolts(),
        loop.overruns,
        loop.settings.revision,
        ORIGIN_FLAGS | (command.enabled ? ds.ChargeControllerFlags.Converting : 0),
        STAGES.indexOf(command.stage),
        command.fault ? FAULTS.indexOf(command.fault) : ds.ChargeControllerFault.None,
    ]
}
