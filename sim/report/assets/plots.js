/* global uPlot, document, ResizeObserver */
// Runs in the report: draws each figure from the JSON inside it.

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195"]
const REFERENCE_COLOUR = "#333"
const BAND_COLOUR = "rgba(230, 159, 0, 0.45)"
const HEIGHT = 220

const shown = value => (value === null ? "" : String(Number(value.toPrecision(6))))

function lines(plot) {
    let coloured = 0
    const firstDashed = plot.series.find(series => series.dashed)
    return plot.series.map(series => ({
        label: series.label,
        stroke: series === firstDashed ? REFERENCE_COLOUR : COLOURS[coloured++ % COLOURS.length],
        class: series.dashed ? "dashed" : undefined,
        width: 1.25,
        dash: series.dashed ? [5, 4] : undefined,
        points: { show: plot.x.length <= 40 },
        paths: plot.levels && uPlot.paths.stepped({ align: 1 }),
        value: (_, value) => (plot.levels ? (plot.levels[value] ?? "") : shown(value)),
    }))
}

function bandEdges({ label }) {
    const edge = { width: 0, points: { show: false }, value: () => "" }
    return [
        { ...edge, label, stroke: BAND_COLOUR, class: "band" },
        { ...edge, label, class: "unlisted" },
    ]
}

function yAxis({ yLabel, levels }) {
    const labelFont = "12px system-ui, sans-serif"
    const axis = { label: yLabel, labelSize: 20, labelFont, grid: { stroke: "#eceff3", width: 1 } }
    if (!levels) return { ...axis, size: 56, values: (_, ticks) => ticks.map(shown) }
    // As wide as the other plots' axes if the names allow, so that the times line up.
    const size = Math.max(76, 16 + 7 * Math.max(...levels.map(level => level.length)))
    return {
        ...axis,
        label: yLabel || undefined,
        size,
        splits: () => [...levels.keys()],
        values: () => levels,
    }
}

function yScale({ x, levels, yFocus }) {
    if (levels) return { range: [-0.5, levels.length - 0.5] }
    if (!yFocus) return {}
    return {
        range: ({ series }, low, high) => {
            const [first, last] = series[0].idxs
            const zoomed = first > 0 || last < x.length - 1
            return zoomed && low !== null ? uPlot.rangeNum(low, high, 0.1, true) : yFocus
        },
    }
}

function draw(figure, group) {
    const plot = JSON.parse(figure.querySelector("script").textContent)
    const { band } = plot
    // The band comes first, so that the lines are drawn over it.
    const edges = band ? [band.high, band.low] : []
    const data = [plot.x, ...edges, ...plot.series.map(series => series.values)]
    const options = {
        width: figure.clientWidth,
        height: HEIGHT,
        scales: { x: { time: false }, y: yScale(plot) },
        cursor: { sync: { key: `${group} ${plot.xLabel}` }, y: false },
        axes: [{ ...yAxis({ yLabel: plot.xLabel }), size: 30 }, yAxis(plot)],
        series: [
            { label: plot.xLabel, class: "x", value: (_, value) => shown(value) },
            ...(band ? bandEdges(band) : []),
            ...lines(plot),
        ],
        bands: band ? [{ series: [1, 2], fill: BAND_COLOUR }] : [],
    }
    const chart = new uPlot(options, data, figure)
    const resize = () => chart.setSize({ width: figure.clientWidth, height: HEIGHT })
    new ResizeObserver(resize).observe(figure)
}

document.querySelectorAll("section").forEach((section, group) => {
    for (const figure of section.querySelectorAll("figure")) draw(figure, group)
})
