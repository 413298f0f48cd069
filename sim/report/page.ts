import { readFileSync } from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"
import { packageRoot } from "../package-root.js"

export interface Series {
    label: string
    /** One for each x. NaN leaves a gap. */
    values: number[]
    dashed?: boolean
}

export interface Plot {
    title: string
    xLabel: string
    yLabel: string
    /** Rising. Plots of one section with the same `xLabel` zoom together. */
    x: number[]
    series: Series[]
    band?: { label: string; low: number[]; high: number[] }
    /** Names for the values 0, 1, 2… of a plot of states, which is then drawn as steps. */
    levels?: string[]
    /** The y range to show until the reader zooms in, so that brief spikes do not flatten the rest. */
    yFocus?: [number, number]
}

export interface Table {
    columns: string[]
    rows: (string | number)[][]
}

export interface Section {
    heading: string
    /** Plain text; an empty line starts a new paragraph. */
    text?: string
    table?: Table
    plots?: Plot[]
}

export interface Page {
    title: string
    intro?: string
    sections: Section[]
}

const SIGNIFICANT_DIGITS = 6

/** One HTML file that needs no network. Every string in `page` is shown as text. */
export function renderPage(page: Page): string {
    return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escape(page.title)}</title>
<style>${uplotFile("uPlot.min.css")}${asset("page.css")}</style>
</head>
<body>
<h1>${escape(page.title)}</h1>
${paragraphs(page.intro)}
${page.sections.map(renderSection).join("\n")}
<footer>Every figure here is simulated. Drag across a plot to zoom in, double-click to zoom out,
click a legend entry to hide it.</footer>
<script>${uplotFile("uPlot.iife.min.js")}</script>
<script>${asset("plots.js")}</script>
</body>
</html>
`
}

function renderSection({ heading, text, table, plots = [] }: Section): string {
    return `<section>
<h2>${escape(heading)}</h2>
${paragraphs(text)}
${table ? renderTable(table) : ""}
<div class="plots">${plots.map(renderPlot).join("\n")}</div>
</section>`
}

/** For each column, whether no cell in it starts with a letter. */
export function numericColumns({ columns, rows }: Table): boolean[] {
    return columns.map((_, i) => rows.every(row => !/^\s*\p{L}/u.test(String(row[i]))))
}

function renderTable({ columns, rows }: Table): string {
    const numeric = numericColumns({ columns, rows })
    const line = (tag: string, cells: (string | number)[]): string => {
        const marked = cells.map((cell, i) => {
            const text = escape(String(typeof cell === "number" ? rounded(cell) : cell))
            return `<${tag}${numeric[i] ? ' class="number"' : ""}>${text}</${tag}>`
        })
        return `<tr>${marked.join("")}</tr>`
    }
    const body = rows.map(row => line("td", row)).join("\n")
    return `<table><thead>${line("th", columns)}</thead><tbody>${body}</tbody></table>`
}

function renderPlot(plot: Plot): string {
    const json = JSON.stringify(plot, function (this: unknown, _, value: unknown) {
        if (typeof value !== "number") return value
        // Times keep more digits, or neighbours in a long run would merge.
        return this === plot.x ? Number(value.toPrecision(10)) : rounded(value)
    })
    return `<figure><figcaption>${escape(plot.title)}</figcaption>
<script type="application/json">${json.replaceAll("<", "\\u003c")}</script></figure>`
}

function paragraphs(text = ""): string {
    const parts = text.split(/\n\s*\n/).filter(part => part.trim())
    return parts.map(part => `<p>${escape(part)}</p>`).join("\n")
}

function rounded(value: number): number {
    return Number.isInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS))
}

function escape(text: string): string {
    return text.replace(/[&<>"']/g, character => `&#${character.charCodeAt(0)};`)
}

function asset(name: string): string {
    return readFileSync(join(packageRoot(), "sim", "report", "assets", name), "utf8")
}

function uplotFile(name: string): string {
    return readFileSync(createRequire(import.meta.url).resolve(`uplot/dist/${name}`), "utf8")
}
