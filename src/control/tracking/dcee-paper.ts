import { dualStep } from "../dcee/dual-step.js"
import { QuadraticEnsemble, type QuadraticMember } from "../dcee/quadratic-ensemble.js"
import type { Config } from "../options.js"
import type { Observation, Tracker } from "./tracker.js"

const MEMBERS = 6
/** One unit of the regressor, as a share of the first guess of the optimum. */
const UNIT_FRACTION = 0.1
/** The prior's curvature: about that of any panel's peak, in these units. */
const CURVATURE = -0.09
/** The paper's δ. */
const STEP_SIZE = 0.5

/** The paper's tracker: a quadratic P-V model learnt by an ensemble of gradient estimators. */
export class PaperDceeTracker implements Tracker {
    optimumVolts = 0
    spreadVolts = 0
    private readonly ensemble: QuadraticEnsemble
    private readonly explores: boolean
    private centreVolts = 0
    private unitWatts = 0

    constructor(config: Config) {
        this.explores = config.dcee.horizonTicks > 0
        const members: QuadraticMember[] = []
        for (let i = 0; i < MEMBERS; i++)
            members.push({ rate: 0.1 + 0.05 * i, level: 0, slope: 0, curvature: 0 })
        this.ensemble = new QuadraticEnsemble(members, CURVATURE / 2)
    }

    restart(volts: number): void {
        this.optimumVolts = volts
        this.centreVolts = volts
        this.unitWatts = 0
        for (let i = 0; i < MEMBERS; i++) {
            const member = this.ensemble.members[i]
            member.level = 1
            member.slope = CURVATURE * (1 - (2 * i) / (MEMBERS - 1))
            member.curvature = CURVATURE
        }
    }

    step(seen: Observation): number {
        const { ensemble, centreVolts } = this
        const unitVolts = UNIT_FRACTION * centreVolts
        const watts = Math.max(0.1, seen.volts * seen.amps)
        this.unitWatts += (this.unitWatts > 0 ? 0.5 : 1) * (watts - this.unitWatts)
        const y = Math.max(-1.2, Math.min(1.2, (seen.volts - centreVolts) / unitVolts))
        ensemble.learn(y, watts / this.unitWatts)
        ensemble.predict(y, -1.2, 1.2)
        this.optimumVolts = centreVolts + unitVolts * ensemble.optimum
        this.spreadVolts = unitVolts * ensemble.variance ** 0.5
        const gradient = this.explores ? ensemble.varianceGradient : 0
        return centreVolts + unitVolts * dualStep(y, ensemble.optimum, gradient, STEP_SIZE)
    }
}
