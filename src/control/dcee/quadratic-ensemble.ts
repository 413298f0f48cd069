/** One estimator of the reward `level + slope·y + curvature·y²`, and its learning rate. */
export interface QuadraticMember {
    rate: number
    level: number
    slope: number
    curvature: number
}

/**
 * `Ensemble` for the basis φ = [1, y, y²], unrolled: the general one costs several times the ops.
 * Equation numbers are those of arXiv:2301.11984.
 */
export class QuadraticEnsemble {
    /** θ̄(k), as of the last `learn`. */
    level = 0
    slope = 0
    curvature = 0
    /** r̄(k+1|k), P(k+1|k) and ∇P(k+1|k), as of the last `predict`. */
    optimum = 0
    variance = 0
    varianceGradient = 0

    /** Curvatures stay from `steepest` to `flattest`, both negative, so that a maximum exists. */
    constructor(
        readonly members: QuadraticMember[],
        private readonly steepest: number,
        private readonly flattest: number,
    ) {}

    /** Writes the same curves with their origin at `y`. */
    recentre(y: number): void {
        for (const member of this.members) {
            const rise = member.curvature * y
            member.level += (member.slope + rise) * y
            member.slope += 2 * rise
        }
    }

    /** Moves the members' slopes apart, by −`most` to +`most`, leaving their mean. */
    scatter(most: number): void {
        const { members } = this
        const gap = (2 * most) / (members.length - 1)
        for (const member of members) {
            member.slope += most
            most -= gap
        }
    }

    /** Equation 15. */
    learn(y: number, reward: number): void {
        const { members, steepest, flattest } = this
        let levels = 0
        let slopes = 0
        let curvatures = 0
        for (const member of members) {
            let { level, slope, curvature } = member
            const change = member.rate * (level + (slope + curvature * y) * y - reward)
            level -= change
            slope -= change * y
            curvature -= change * y * y
            if (curvature > flattest) curvature = flattest
            else if (curvature < steepest) curvature = steepest
            member.level = level
            member.slope = slope
            member.curvature = curvature
            levels += level
            slopes += slope
            curvatures += curvature
        }
        const count = members.length
        this.level = levels / count
        this.slope = slopes / count
        this.curvature = curvatures / count
    }

    /** Equations 13, 14, 21 and 22 for a measurement at `y`, with optima kept within ±`reach`. */
    predict(y: number, reach: number): void {
        const { members, steepest, flattest } = this
        const meanReward = this.level + (this.slope + this.curvature * y) * y
        const meanRewardDy = this.slope + 2 * this.curvature * y
        let optima = 0
        let squares = 0
        let gradients = 0
        let products = 0
        for (const member of members) {
            const { rate, slope, curvature } = member
            const change = rate * (member.level + (slope + curvature * y) * y - meanReward)
            const changeDy = rate * (slope + 2 * curvature * y - meanRewardDy)
            const slopeDy = -change - changeDy * y
            let curvatureDy = (slopeDy - change) * y
            let nextCurvature = curvature - change * y * y
            if (nextCurvature > flattest || nextCurvature < steepest) {
                nextCurvature = nextCurvature > flattest ? flattest : steepest
                curvatureDy = 0
            }
            let optimum = (change * y - slope) / (2 * nextCurvature)
            if (optimum < -reach) optimum = -reach
            else if (optimum > reach) optimum = reach
            else {
                const optimumDy = -(slopeDy / 2 + optimum * curvatureDy) / nextCurvature
                gradients += optimumDy
                products += optimum * optimumDy
            }
            optima += optimum
            squares += optimum * optimum
        }
        const count = members.length
        const mean = optima / count
        this.optimum = mean
        this.variance = Math.max(0, squares / count - mean * mean)
        this.varianceGradient = (2 * (products - mean * gradients)) / count
    }
}
