import { fork, type ChildProcess } from "node:child_process"
import { extname } from "node:path"
import { fileURLToPath } from "node:url"
import type { Figures, Job } from "./jobs.js"

interface Task {
    job: Job
    resolve(figures: Figures): void
    reject(error: Error): void
}

const WORKER = fileURLToPath(new URL(`worker${extname(import.meta.url)}`, import.meta.url))

/** Shares jobs among worker processes. */
export class Pool {
    private readonly workers: ChildProcess[]
    private readonly idle: ChildProcess[]
    private readonly waiting: Task[] = []
    private readonly busy = new Map<ChildProcess, Task>()
    private given = 0
    private done = 0

    constructor(size: number, onProgress: (share: number) => void) {
        this.workers = Array.from({ length: size }, () => {
            const worker = fork(WORKER, { serialization: "advanced" })
            worker.on("exit", () => this.busy.get(worker)?.reject(new Error("a worker died")))
            return worker.on("message", (reply: { figures?: Figures; problem?: string }) => {
                const task = this.busy.get(worker)
                this.busy.delete(worker)
                this.idle.push(worker)
                if (reply.figures) task?.resolve(reply.figures)
                else task?.reject(new Error(reply.problem))
                onProgress(++this.done / this.given)
                this.dispatch()
            })
        })
        this.idle = [...this.workers]
    }

    run(job: Job): Promise<Figures> {
        return new Promise((resolve, reject) => {
            this.given++
            this.waiting.push({ job, resolve, reject })
            this.dispatch()
        })
    }

    close(): void {
        this.waiting.length = 0
        this.busy.clear()
        for (const worker of this.workers) worker.kill()
    }

    private dispatch(): void {
        if (this.idle.length === 0 || this.waiting.length === 0) return
        // Striding through the queue mixes long jobs with short ones, which keeps progress even.
        const [task] = this.waiting.splice((this.done * 7919) % this.waiting.length, 1)
        const worker = this.idle.pop() as ChildProcess
        this.busy.set(worker, task)
        worker.send(task.job)
    }
}
