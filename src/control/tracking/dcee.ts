import { clamp } from "../clamp.js"
import { dualStep } from "../dcee/dual-step.js"
import type { Config } from "../options.js"
import { Ensemble } from "./ensemble.js"
import type { Observation, Tracker } from "./tracker.js"

export const T = {
    kappa: 9,
    beta: 0.05,
    droop: 0.008,
    droopSpread: 0.02,
    droopNoise: 1e-10,
    startSpread: 0.03,
    qr: 1e-8,
    qd: 1e-10,
    ql: 1e-9,
    gate: 12,
    stepR: 0.3,
    stepRMax: 0.03,
    stepD: 0.02,
    move: 0.3,
    biasRate: 0.2,
    biasGate: 3,
    biasGain: 0.05,
    trendRate: 0.02,
    trendGain: 30,
    sunR: 2e-4,
    probe: 1.5,
    probeMax: 0.04,
    horizon: 1,
    noiseRate: 0.01,
    floorQ: 1e-6,
    slew: 0.06,
    qdRate: 0.02,
    qdKeep: 0.1,
}

export class DceeTracker implements Tracker {
    optimumVolts = 0
    spreadVolts = 0
    private readonly ensemble = new Ensemble()
    private readonly horizonTicks: number
    private readonly voltsNoise: number
    private readonly ampsNoise: number
    private fresh = true
    private logVolts = 0
    private amps = 0
    private noiseScale = 1
    private noiseRate = 0.2
    private lastInnovation = 0
    private bias = 0
    private trend = 0
    private travel = 0
    private unrest = 0

    constructor(config: Config) {
        this.horizonTicks = config.dcee.horizonTicks * T.horizon
        this.voltsNoise = config.sensors.voltsNoise + 1e-4
        this.ampsNoise = config.sensors.ampsNoise + 1e-5
        this.ensemble.droop = T.droop
        this.ensemble.droopNoise = T.droopSpread ** 2
    }

    restart(volts: number): void {
        this.optimumVolts = volts
        this.ensemble.reset(Math.log(volts), T.startSpread)
        this.fresh = true
    }

    step(seen: Observation): number {
        const ensemble = this.ensemble
        const amps = seen.amps > this.ampsNoise ? seen.amps : this.ampsNoise
        const logVolts = Math.log(seen.settledVolts)
        const logWatts = Math.log(seen.volts * amps)
        if (this.fresh) {
            this.logVolts = logVolts
            this.amps = amps
            ensemble.level = logWatts
            this.bias = this.trend = this.travel = 0
        }
        const move = logVolts - this.logVolts
        const lever = 2 * T.kappa * move
        const before = ensemble.optimum
        const unlit = ensemble.level + lever * (before - logVolts + move / 2)
        ensemble.level = unlit + ensemble.drift
        const innovation = logWatts - ensemble.level
        const dim = this.amps < amps ? this.amps : amps
        const noise =
            this.noiseScale * ((this.voltsNoise / seen.volts) ** 2 + (this.ampsNoise / dim) ** 2)
        const expected =
            noise +
            ensemble.levelVariance +
            lever * (2 * ensemble.covariance + lever * ensemble.optimumVariance)
        const square = innovation * innovation
        const surprise = square - T.gate * expected
        ensemble.levelNoise = T.ql
        let driftNoise = 0
        if (this.fresh) {
            ensemble.levelNoise = 1
            driftNoise = 1e-5
        } else if (surprise > 0) {
            ensemble.levelNoise += 10 * surprise
            driftNoise = Math.min(surprise, T.stepD ** 2)
            ensemble.optimumNoise += Math.min(T.stepR ** 2 * surprise, T.stepRMax ** 2)
            this.bias = 0
        } else {
            this.bias += T.biasRate * (innovation - this.bias)
            const excess = this.bias ** 2 - (T.biasGate * expected * T.biasRate) / 2
            if (excess > 0) driftNoise = T.biasGain * excess
            this.unrest += T.qdRate * (driftNoise - this.unrest)
        }
        ensemble.driftNoise = driftNoise + T.qd + T.qdKeep * this.unrest
        if (!this.fresh) {
            const jitter = (innovation - this.lastInnovation) ** 2 / (2 * expected)
            this.noiseScale = clamp(
                this.noiseScale * (1 + this.noiseRate * ((jitter < 4 ? jitter : 4) - 0.92)),
                0.05,
                25,
            )
            if (this.noiseRate > T.noiseRate) this.noiseRate *= 0.97
        }
        this.lastInnovation = surprise > 0 ? 0 : innovation
        ensemble.forecast(lever)
        ensemble.measure(innovation, noise)
        const correction = ensemble.optimum - before
        const sun = ensemble.level - unlit - lever * correction
        this.amps = Math.exp(ensemble.level - logVolts)
        ensemble.droop = clamp(ensemble.droop, 0, 0.2)
        ensemble.optimum += T.beta * sun
        ensemble.sag(this.amps * (1 - Math.exp(-sun)))
        ensemble.droopNoise = T.droopNoise
        this.trend += T.trendRate * (correction - this.trend)
        ensemble.optimumNoise =
            T.qr + (T.move * correction) ** 2 + T.trendGain * this.trend ** 2 * T.trendRate
        this.travel += sun
        if (Math.abs(this.travel) > 0.1) {
            ensemble.optimumNoise += T.sunR * Math.abs(this.travel)
            this.travel = 0
        }
        const floor = Math.log(seen.lowestVolts)
        if (ensemble.optimum < floor - 0.005) {
            ensemble.optimum = floor - 0.005
        }
        if (ensemble.optimum < floor) ensemble.optimumNoise += T.floorQ
        ensemble.optimum = clamp(ensemble.optimum, logVolts - 0.25, logVolts + 0.25)
        this.logVolts = logVolts
        this.fresh = false

        const { optimum, optimumVariance } = ensemble
        const spread = optimumVariance ** 0.5
        const trial = optimum + (logVolts < optimum ? spread : -spread)
        const h = 2 * T.kappa * (trial - logVolts)
        const shared = ensemble.covariance + h * optimumVariance
        const total = noise + ensemble.levelVariance + h * (ensemble.covariance + shared)
        const gain = shared / total
        const gradient = -4 * T.kappa * gain * (optimumVariance - gain * shared)
        const reach = Math.min(T.probe * spread, T.probeMax)
        const next = clamp(
            dualStep(logVolts, optimum, this.horizonTicks * gradient, 0.5),
            optimum - reach,
            optimum + reach,
        )
        this.optimumVolts = Math.exp(optimum)
        this.spreadVolts = this.optimumVolts * spread
        return Math.exp(clamp(next, logVolts - T.slew, logVolts + T.slew))
    }
}
