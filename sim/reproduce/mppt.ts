import type { Options, TrackerName } from "../../src/control/index.js"
import { tunedOptions } from "../bench/tuned.js"
import { setupOf } from "../engine/setup.js"
import { DEFAULT_MODULE } from "../plant/modules.js"
import { SENSOR_GRADES, type SensorGrade } from "../plant/sensors.js"
import { record, type Run } from "../report/run.js"
import type { TracePoint } from "../report/trace.js"
import { paper } from "../scenarios/paper.js"
import { mean, rootMeanSquare } from "../statistics.js"

export interface Method {
    name: string
    tracker: TrackerName
    options?: Options
    /** From Table I of arXiv:2301.11984, for the three methods that it lists. */
    paperEfficiency?: number
}

export const METHODS: Method[] = [
    { name: "dcee-paper", tracker: "dcee-paper", paperEfficiency: 0.991 },
    { name: "hill-climb", tracker: "hill-climb", paperEfficiency: 0.983 },
    { name: "incremental-conductance", tracker: "incremental-conductance", paperEfficiency: 0.972 },
    { name: "dcee-paper, passive", tracker: "dcee-paper", options: { dcee: { horizonTicks: 0 } } },
    { name: "dcee", tracker: "dcee" },
    // A hill climber that all but stands still shows how much there is for tracking to win.
    {
        name: "fixed voltage",
        tracker: "hill-climb",
        options: { perturb: { stepFraction: 0.0001, periodTicks: 1000 } },
    },
]

/** The start-up, or a change of weather, is taken to be over after this long. */
export const SETTLE_SECONDS = 2

/** How one method did with one grade of sensors over many seeds. Efficiencies are 0 to 1. */
export interface MethodResult {
    method: string
    sensors: SensorGrade
    paperEfficiency: number | null
    /** Mean and least of the seeds, start-up included. */
    efficiency: number
    worstEfficiency: number
    /** Mean, from `SETTLE_SECONDS` on. */
    runningEfficiency: number
    /** RMS change of the panel voltage from one tick to the next in steady weather. */
    rippleVolts: number
}

/** Section VI: the paper's panel, with no global search, as the paper has none. */
export function runMethod(method: Method, grade: SensorGrade, seed: number): Promise<Run> {
    const options = {
        ...tunedOptions(method.tracker, DEFAULT_MODULE, grade),
        scan: { everySeconds: 0 },
        ...method.options,
    }
    return record(setupOf(paper(), { seed, sensors: SENSOR_GRADES[grade], options }), "host")
}

export async function studyMethod(
    method: Method,
    grade: SensorGrade,
    seeds: number[],
    onRun?: () => void,
): Promise<MethodResult> {
    const runs = []
    for (const seed of seeds) {
        const { outcome, trace } = await runMethod(method, grade, seed)
        const running = trace.points.filter(point => point.seconds >= SETTLE_SECONDS)
        runs.push({
            efficiency: outcome.efficiency,
            running: mean(running.map(p => p.pvWatts)) / mean(running.map(p => p.availableWatts)),
            rippleVolts: rippleVolts(trace.points),
        })
        onRun?.()
    }
    return {
        method: method.name,
        sensors: grade,
        paperEfficiency: method.paperEfficiency ?? null,
        efficiency: mean(runs.map(run => run.efficiency)),
        worstEfficiency: Math.min(...runs.map(run => run.efficiency)),
        runningEfficiency: mean(runs.map(run => run.running)),
        rippleVolts: rootMeanSquare(runs.map(run => run.rippleVolts)),
    }
}

function rippleVolts(points: TracePoint[]): number {
    const changes: number[] = []
    let changedSeconds = 0
    for (let i = 1; i < points.length; i++) {
        const [before, now] = [points[i - 1], points[i]]
        if (now.irradiance !== before.irradiance || now.cellCelsius !== before.cellCelsius)
            changedSeconds = now.seconds
        if (now.seconds - changedSeconds > SETTLE_SECONDS)
            changes.push(now.pvVolts - before.pvVolts)
    }
    return rootMeanSquare(changes)
}
