/** What has been asked of a device since the run began. */
export interface DeviceTraffic {
  launches: number;
  /** Both ways together. */
  bytes: number;
  /** How often the whole heap has gone to the host. */
  crossings: number;
}

/** A processor with its own copy of a rank's heap. Either it or the host has the newer contents. */
export interface Device {
  readonly name: string;
  /** The bytes that this rank may take. */
  readonly memory: number;
  /** The bytes that its copy of the heap, and all scratch, may each take. */
  readonly largestBuffer: number;
  readonly traffic: DeviceTraffic;
  /** The doubles of each `Scratch`, by its address. */
  readonly scratchSizes: Map<number, number>;
  /** The bytes of scratch that each work-group takes, in the kernels that have been compiled. */
  readonly scratchBytes: number;
  /** To be set before any kernel is compiled, if `keepOnHost` will be called. */
  needsHostKernels: boolean;
  /** Gives the host the whole heap, until the next kernel runs on the device. */
  toHost(): void;
  fetch(address: number, doubles: number): void;
  send(address: number, doubles: number): void;
  /** The kernels that `action` calls run on the host. */
  keepOnHost(action: () => void): void;
  /** `action` writes a stretch afresh on the host, and reads nothing that the device has written. */
  rewrite(address: number, doubles: number, action: () => void): void;
  /** Waits for the kernels that have been launched. */
  finish(): void;
}
