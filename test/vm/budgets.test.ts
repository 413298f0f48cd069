import { expect, test } from "vitest"
import { setupOf } from "../../sim/engine/setup.js"
import { createVmEngine } from "../../sim/engine/vm.js"
import { Plant } from "../../sim/plant/plant.js"
import { SCENARIOS } from "../../sim/scenarios/index.js"
import { VirtualBoard } from "../../sim/vm/board.js"
import { compileFirmware } from "../../sim/vm/compile.js"
import { frameOf } from "../../sim/vm/jacdac.js"
import { BYTECODE_BUDGET_BYTES, HEAP_BUDGET_BYTES, TICK_BUDGET_OPS } from "./budgets.js"

const GET_READING = 0x1101
const SET_STREAMING_SAMPLES = 0x2003

test("the simulator's entry fits the budget of bytecode", async () => {
    expect((await compileFirmware()).bytecode.length).toBeLessThanOrEqual(BYTECODE_BUDGET_BYTES)
})

test.each([
    ["paper", 80],
    ["shade", 70],
    ["sun-jump", 30],
    ["current-limit", 20],
    ["bms-opens", 25],
])("%s stays within the budgets of ops and heap", async (name, seconds) => {
    const engine = await createVmEngine(setupOf(SCENARIOS[name](1, 3)))
    engine.run(seconds)
    const { worstTickOps, heapBytes } = engine.firmware()
    expect(worstTickOps).toBeGreaterThan(1000)
    expect(worstTickOps).toBeLessThanOrEqual(TICK_BUDGET_OPS)
    expect(heapBytes).toBeGreaterThan(5000)
    expect(heapBytes).toBeLessThanOrEqual(HEAP_BUDGET_BYTES)
})

test("the live heap does not grow from one search to the next", async () => {
    const options = { scan: { everySeconds: 20 } }
    const engine = await createVmEngine(setupOf(SCENARIOS.clouds(1, 3), { options }))
    engine.run(60)
    const early = engine.firmware().heapBytes
    engine.run(300)
    // Less than a byte in every 20 ticks; a fiber that happens to be alive is worth about this.
    expect(engine.firmware().heapBytes - early).toBeLessThan(300)
})

test("the budget of ops holds while a monitor streams the status", async () => {
    const setup = setupOf(SCENARIOS.paper(1, 3))
    const { bytecode } = await compileFirmware()
    const board = new VirtualBoard(new Plant(setup), bytecode, { settings: setup.options })
    let server
    let statuses = 0
    board.onPacket = ({ device, isCommand, command, data }) => {
        if (command === GET_READING) statuses++
        const announced = !isCommand && command === 0 && data.length === 8
        if (announced) server = device
    }
    for (let seconds = 1; seconds <= 80; seconds += 5) {
        board.run(seconds)
        const request = { command: SET_STREAMING_SAMPLES, data: Buffer.from([255]) }
        board.machine.receive(frameOf({ device: server, isCommand: true, service: 1, ...request }))
    }
    expect(statuses).toBeGreaterThan(400)
    expect(board.worstTickOps).toBeLessThanOrEqual(TICK_BUDGET_OPS)
})
