/** Pairs of seconds and a value, in order of time. Two at one time make a step. */
export type Points = readonly (readonly [number, number])[]

/** Straight lines through `points`, level before the first and after the last. */
export function profile(points: Points): (seconds: number) => number {
    let next = 0
    return seconds => {
        while (next > 0 && points[next - 1][0] >= seconds) next--
        while (next < points.length && points[next][0] < seconds) next++
        if (next === 0) return points[0][1]
        const before = points[next - 1]
        if (next === points.length) return before[1]
        const after = points[next]
        return before[1] + ((after[1] - before[1]) * (seconds - before[0])) / (after[0] - before[0])
    }
}
