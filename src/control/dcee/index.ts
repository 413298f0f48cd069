// Dual control for exploration and exploitation: Li, Chen, Yang and Yan, arXiv:2301.11984.
// Equation numbers in this folder are that paper's.
export { Ensemble, uniformEstimates } from "./ensemble.js"
export { IntegratorController } from "./integrator.js"
export { LinearController } from "./linear.js"
export type { Gains } from "./linear.js"
export { predict } from "./prediction.js"
export type { Prediction } from "./prediction.js"
export type { DualOptions } from "./reference.js"
export type { RewardModel } from "./reward.js"
