/**
 * One coordinate of the dual controller: y(k+1) = y(k) − δ [∇C + ∇P], where C = (y − r̄)² pulls
 * the output to the believed optimum and P, the predicted variance, pushes it to where it learns.
 */
export function dualStep(
    output: number,
    nominalOptimum: number,
    varianceGradient: number,
    stepSize: number,
): number {
    return output - stepSize * (2 * (output - nominalOptimum) + varianceGradient)
}
