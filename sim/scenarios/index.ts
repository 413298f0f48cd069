import type { Experiment } from "../engine/setup.js"
import { paper } from "./paper.js"

/** Builds a fresh experiment for a seed and for a string with that many bypassed substrings. */
export type ScenarioMaker = (seed: number, substrings: number) => Experiment

/** Every scenario that `mppt simulate --scenario` knows. */
export const SCENARIOS: Record<string, ScenarioMaker> = { paper }
