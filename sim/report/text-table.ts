import { numericColumns, type Table } from "./page.js"

/** A table in columns for a terminal, with numbers to the right. */
export function textTable(table: Table): string {
    const lines = [table.columns, ...table.rows].map(row => row.map(String))
    const widths = table.columns.map((_, i) => Math.max(...lines.map(line => line[i].length)))
    const numeric = numericColumns(table)
    const pad = (cell: string, i: number): string =>
        numeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i])
    return lines.map(line => line.map(pad).join("  ").trimEnd()).join("\n")
}
