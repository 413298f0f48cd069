import { configure } from "../../src/control/index.js"
import { Plant } from "../plant/plant.js"
import { VirtualBoard } from "../vm/board.js"
import { compileFirmware } from "../vm/compile.js"
import { sampleOf, type Engine, type FirmwareCost, type Observer, type Setup } from "./engine.js"

/** Each measurement of the heap costs a garbage collection. */
const HEAP_CHECK_SECONDS = 10

/** Compiles the firmware, or takes it from the cache, and boots it in DeviceScript's VM. */
export async function createVmEngine(setup: Setup): Promise<Engine> {
    const { battery, tickSeconds } = configure(setup.options)
    const { bytecode } = await compileFirmware()
    // A board has no default battery, so the simulator's is spelt out.
    const { chemistry, cells, capacityAh } = battery
    const named = { ...setup.options.battery, chemistry, cells, capacityAh }
    const settings = { ...setup.options, battery: named }
    const board = new VirtualBoard(new Plant(setup), bytecode, { settings })
    board.storeSettings()
    return new VmEngine(board, tickSeconds)
}

class VmEngine implements Engine {
    readonly plant: Plant
    private heapBytes = 0

    constructor(
        private readonly board: VirtualBoard,
        private readonly tickSeconds: number,
    ) {
        this.plant = board.plant
    }

    run(untilSeconds: number, observe?: Observer): void {
        const { board, plant, tickSeconds } = this
        let crashed = false
        board.onTick = ({ command, optimumVolts, spreadVolts }) => {
            crashed ||= command.fault === "firmware"
            observe?.(sampleOf(plant, command, optimumVolts, spreadVolts))
        }
        const endMillis = Math.round(untilSeconds / tickSeconds) * Math.round(1000 * tickSeconds)
        for (let millis = Math.round(1000 * plant.seconds); millis < endMillis;) {
            millis = Math.min(millis + 1000 * HEAP_CHECK_SECONDS, endMillis)
            board.run(millis / 1000)
            if (crashed || board.panics > 0)
                throw new Error(`The firmware crashed: ${board.complaints()}`)
            this.heapBytes = Math.max(this.heapBytes, board.machine.liveHeapBytes())
        }
    }

    firmware(): FirmwareCost {
        return { worstTickOps: this.board.worstTickOps, heapBytes: this.heapBytes }
    }
}
