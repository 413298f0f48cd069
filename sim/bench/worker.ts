import { runJob, type Job } from "./jobs.js"

process.on("message", (job: Job) => {
    let reply
    try {
        reply = { figures: runJob(job) }
    } catch (error) {
        reply = { problem: error instanceof Error ? error.message : String(error) }
    }
    // The callback swallows the error of a parent that was interrupted meanwhile.
    process.send?.(reply, () => undefined)
})
