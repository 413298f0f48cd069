import type { Experiment } from "../engine/setup.js"
import type { Plot } from "../report/page.js"
import { clouds } from "../scenarios/clouds.js"
import { everyRamp, HIGH_SEQUENCE } from "../scenarios/en50530.js"
import { BASELINES, engineFor, type Contender } from "./rig.js"
import { OPEN_RIGS } from "./rigs.js"
import { tunedPerturb } from "./tuned.js"

const SHOWN: Contender[] = ["dcee", ...BASELINES]
/** Left out, so that the start-up's loss does not hide the rest. */
const START_SECONDS = 5

/** The sun, and each tracker's running loss, in cloud and on ramps. */
export function lossPlots(): Plot[] {
    return [clouds(1), everyRamp(HIGH_SEQUENCE)].flatMap(experiment => {
        const length = Math.floor(experiment.seconds) - START_SECONDS
        const x = Array.from({ length }, (_, i) => START_SECONDS + i)
        const sun = x.map(seconds => experiment.sky(seconds).irradiance)
        const series = SHOWN.map(label => ({ label, values: lostJoules(label, experiment, x) }))
        const axis = { x, xLabel: `Seconds of ${experiment.name}` }
        return [
            {
                ...axis,
                title: `Sun: ${experiment.name}`,
                yLabel: "W/m²",
                series: [{ label: "sun", values: sun }],
            },
            { ...axis, title: "Energy left on the panel, search off", yLabel: "J", series },
        ]
    })
}

function lostJoules(contender: Contender, experiment: Experiment, times: number[]): number[] {
    const [rig] = OPEN_RIGS
    const perturb = tunedPerturb(contender, rig)
    const engine = engineFor({ rig, contender, perturb, scanSeconds: 0, seed: 1 }, experiment)
    const lost = times.map(seconds => {
        engine.run(seconds)
        return engine.plant.availableJoules - engine.plant.harvestedJoules
    })
    return lost.map(joules => joules - lost[0])
}
