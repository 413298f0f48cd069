// Finds a cargo boat's most profitable speed without knowing its drag, which doubles halfway
// when it takes a barge in tow. Run it with `npx tsx examples/boat.ts`.
// In your own project, import from "dcee-mppt/design" and "dcee-mppt/dcee".
import { designGains } from "../sim/design/index.js"
import { Random } from "../sim/random.js"
import { Ensemble, LinearController, uniformEstimates } from "../src/control/dcee/index.js"
import type { RewardModel } from "../src/control/dcee/index.js"

// Profit an hour is FARE·v − θ·v³ at v m/s: freight earned less fuel burnt. θ is the unknown.
const FARE = 30
const profit: RewardModel = {
    low: [1],
    high: [8],
    known: v => FARE * v[0],
    basis: v => [-(v[0] ** 3)],
    optimum: theta => [theta[0] > 0 ? Math.sqrt(FARE / (3 * theta[0])) : Infinity],
}

// The states are speed and thrust: the throttle moves the thrust, and the thrust the speed.
// prettier-ignore
const boat = { A: [[0.95, 0.1], [0, 0.7]], B: [[0], [0.3]], C: [[1, 0]] }

const random = new Random(1)
const guesses = uniformEstimates(10, [0.1], [2], () => random.uniform())
const rate = 4e-6 // Stable under 2 / |basis|², which is 7.6e-6 at 8 m/s.
const ensemble = new Ensemble(profit, guesses, rate)
const controller = new LinearController(ensemble, designGains(boat, [0.7, 0.8]), { stepSize: 0.2 })

let state = [0, 0]
for (const drag of [0.4, 0.8]) {
    for (let k = 0; k < 1000; k++) {
        const [speed, thrust] = state
        const measured = FARE * speed - drag * speed ** 3 + 5 * random.normal()
        const [throttle] = controller.step(state, [speed], measured)
        state = boat.A.map((row, i) => row[0] * speed + row[1] * thrust + boat.B[i][0] * throttle)
    }
    const [best] = profit.optimum([drag])
    console.log(`drag ${drag}: sailing at ${state[0].toFixed(2)} m/s, best ${best.toFixed(2)} m/s`)
}
