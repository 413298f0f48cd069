import { expect, test } from "vitest"
import { setupOf } from "../../sim/engine/setup.js"
import { createVmEngine } from "../../sim/engine/vm.js"
import { SCENARIOS } from "../../sim/scenarios/index.js"
import { compileFirmware } from "../../sim/vm/compile.js"
import { BYTECODE_BUDGET_BYTES, HEAP_BUDGET_BYTES, TICK_BUDGET_OPS } from "./budgets.js"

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
