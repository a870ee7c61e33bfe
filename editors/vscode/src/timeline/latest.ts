/** Runs one task at a time. Of those that arrive meanwhile, only the newest runs. */
export class LatestOnly {
  private waiting: (() => Promise<void>) | undefined;
  private busy = false;

  constructor(private readonly onError: (error: unknown) => void) {}

  run(task: () => Promise<void>): void {
    this.waiting = task;
    if (!this.busy) void this.drain();
  }

  private async drain(): Promise<void> {
    this.busy = true;
    for (let task = this.waiting; task; task = this.waiting) {
      this.waiting = undefined;
      await task().catch(this.onError);
    }
    this.busy = false;
  }
}
