import type { Page, Plot, Section, Series } from "../report/page.js"
import type { TracePoint } from "../report/trace.js"
import { runExample, TRUE_OPTIMUM, TRUE_THETA } from "./example.js"
import { METHODS, runMethod, SETTLE_SECONDS } from "./mppt.js"
import type { Reproduction } from "./reproduction.js"
import { exhibitsOf } from "./tables.js"

/** The report of `mppt reproduce`: its tables, and the paper's figures drawn for the first seed. */
export async function reproductionPage(results: Reproduction): Promise<Page> {
    const { gains, variants, mppt } = exhibitsOf(results)
    return {
        title: "mppt reproduce",
        intro:
            "The two experiments of Li, Chen, Yang and Yan, Dual Control of Exploration and " +
            "Exploitation for Auto-Optimisation Control with Active Learning, arXiv:2301.11984.",
        sections: [
            gains,
            exampleFigure("Figure 1: active learning", results.seed, false),
            exampleFigure("Figure 2: passive learning, with the same noise", results.seed, true),
            variants,
            mppt,
            await mpptFigures(results.seed),
        ],
    }
}

function exampleFigure(heading: string, seed: number, passive: boolean): Section {
    const { thetaMean, thetaSpread, reward, output, states } = runExample({ seed, passive })
    const x = output.map((_, k) => k)
    const plot = (title: string, yLabel: string, series: Series[]): Plot => {
        return { title, xLabel: "Step", yLabel, x, series }
    }
    const truth = (label: string, value: number): Series => {
        return { label, values: x.map(() => value), dashed: true }
    }
    const theta = plot("(a) Estimated θ", "θ", [
        { label: "mean", values: thetaMean },
        truth("true θ", TRUE_THETA),
    ])
    theta.band = {
        label: "± one standard deviation",
        low: thetaMean.map((value, k) => value - thetaSpread[k]),
        high: thetaMean.map((value, k) => value + thetaSpread[k]),
    }
    const stateSeries = [0, 1].map(i => ({ label: `x${i + 1}`, values: states.map(s => s[i]) }))
    const plots = [
        theta,
        plot("(b) Observed reward", "J", [{ label: "with noise", values: reward }]),
        plot("(c) Output", "y", [{ label: "y", values: output }, truth("optimum", TRUE_OPTIMUM)]),
        plot("(d) State", "x", stateSeries),
    ]
    return { heading, plots }
}

type Quantity = Exclude<keyof TracePoint, "state">

async function mpptFigures(seed: number): Promise<Section> {
    const methods = METHODS.filter(method => method.paperEfficiency !== undefined)
    const runs = await Promise.all(methods.map(method => runMethod(method, "onchip", seed)))
    const { points } = runs[0].trace
    const x = points.map(point => point.seconds)
    const each = (key: Quantity): Series[] =>
        runs.map(({ trace }, i) => ({
            label: methods[i].name,
            values: trace.points.map(point => point[key]),
        }))
    const shared = (label: string, key: Quantity, dashed = true): Series => {
        return { label, values: points.map(point => point[key]), dashed }
    }
    const plot = (title: string, yLabel: string, series: Series[]): Plot => {
        return { title, xLabel: "Time (s)", yLabel, x, series }
    }

    // One plot each, or the widest ripple would hide the others.
    const volts = each("pvVolts")
    const running = volts.flatMap(({ values }) => values.filter((_, k) => x[k] >= SETTLE_SECONDS))
    const voltages = volts.map((series): Plot => {
        const lines = [series, shared("true optimum", "optimumVolts")]
        return {
            ...plot(`Figure 5: voltage with ${series.label}`, "V", lines),
            yFocus: [Math.min(...running), Math.max(...running)],
        }
    })
    return {
        heading: `Figures 3 to 7: tracking with onchip sensors, seed ${seed}`,
        text: "The cells go from 25 °C to 35 °C halfway.",
        plots: [
            plot("Figure 3: irradiance", "W/m²", [shared("sun", "irradiance", false)]),
            plot("Figure 4: power", "W", [
                ...each("pvWatts"),
                shared("available", "availableWatts"),
            ]),
            ...voltages,
            plot("Figure 6: current", "A", each("pvAmps")),
            plot("Figure 7: lost energy", "Wh", each("trackingWh")),
        ],
    }
}
