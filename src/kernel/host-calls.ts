/** How a call is made for a kernel that has run on a device, and could only queue its inputs. */
export interface Deferred {
  /** The kernel needs the answers, and has to run on the host. */
  isNeeded(): boolean;
  answer(inputs: Float64Array, isUrgent: boolean): void;
  /** The error if there are more urgent calls than the queue holds. */
  overflow(): Error;
}

/** Functions that kernels call in the middle of their work. An error cannot unwind a kernel, so it waits for its end. */
export class HostCalls {
  /** Runs after each kernel that has made a call. */
  afterwards: (() => void) | undefined;
  readonly deferred = new Map<number, Deferred>();
  private readonly functions: (() => void)[] = [];
  private failure: { readonly error: unknown } | undefined;
  private hasRun = false;

  get count(): number {
    return this.functions.length;
  }

  /** Returns the number by which a kernel calls it. */
  add(action: () => void): number {
    return this.functions.push(action) - 1;
  }

  readonly call = (number: number): void => {
    if (this.failure) return;
    try {
      this.functions[number]();
    } catch (error) {
      this.failure = { error };
    }
    this.hasRun = true;
  };

  /** To be called when a kernel has returned. */
  finish(): void {
    if (!this.hasRun) return;
    const { failure } = this;
    this.hasRun = false;
    this.failure = undefined;
    if (failure) throw failure.error;
    this.afterwards?.();
  }
}
