const USUAL: Record<number, number> = { 32: 2, 36: 2, 40: 2, 96: 4 }

/** A guess at a module's bypass diodes from its cell count; no library or datasheet fit has it. */
export function usualSubstrings(cells: number): number {
    return USUAL[cells] ?? (cells >= 48 && cells % 3 === 0 ? 3 : 1)
}
