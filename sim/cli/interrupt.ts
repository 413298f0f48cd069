/** Resolves on Ctrl-C or a request to end. A second one ends the process at once. */
export function interrupted(): Promise<void> {
    const signals = ["SIGINT", "SIGTERM", "SIGHUP"]
    return new Promise(resolve => {
        const stop = (): void => {
            for (const signal of signals) process.off(signal, stop)
            resolve()
        }
        for (const signal of signals) process.on(signal, stop)
    })
}
