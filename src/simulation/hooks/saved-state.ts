/** The problem file's `state`: an object whose contents are saved with snapshots, and put back at a restart. */
import { InputError, type Origin } from '../../parameters/errors.ts';

type Container = Record<string, unknown>;

const isContainer = (value: unknown): value is Container => typeof value === 'object' && value !== null;
const isTyped = (value: unknown): value is Float64Array => ArrayBuffer.isView(value) && !(value instanceof DataView);

/** JSON has none of these, so they are written as objects with this one key. */
const special = '$';
const specials: Readonly<Record<string, unknown>> = {
  NaN: NaN,
  Infinity: Infinity,
  '-Infinity': -Infinity,
  '-0': -0,
  undefined,
};

function jsonOf(value: unknown): unknown {
  const name = Object.keys(specials).find((key) => Object.is(specials[key], value));
  if (name) return { [special]: name };
  if (Array.isArray(value) || isTyped(value)) return Array.from(value as unknown[], jsonOf);
  return isContainer(value)
    ? Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, jsonOf(entry)]))
    : value;
}

export class SavedState {
  private readonly root: object;
  private readonly origin: Origin;

  constructor(root: object, origin: Origin) {
    this.root = root;
    this.origin = origin;
    this.copy();
  }

  /** The contents as they are now, without methods. */
  copy(): unknown {
    const copyOf = (value: unknown, path: string, depth: number): unknown => {
      if (
        /^(bigint|symbol)$/.test(typeof value) ||
        (isContainer(value) && !/^\[object (Object|(?!Big)\w*Array)\]$/.test(Object.prototype.toString.call(value)))
      )
        this.refuse(
          `${path} cannot be saved. A state holds numbers, text, truth values, arrays, typed arrays and objects.`,
        );
      if (depth > 32) this.refuse(`${path.slice(0, 60)}… cannot be saved: it holds itself.`);
      if (isTyped(value)) return value.slice();
      if (Array.isArray(value))
        return value.map((entry, k) => (typeof entry === 'number' ? entry : copyOf(entry, `${path}[${k}]`, depth + 1)));
      if (!isContainer(value)) return typeof value === 'function' ? undefined : value;
      const data = Object.entries(value).filter(([, entry]) => typeof entry !== 'function');
      return Object.fromEntries(data.map(([key, entry]) => [key, copyOf(entry, `${path}.${key}`, depth + 1)]));
    };
    return copyOf(this.root, 'state', 0);
  }

  /** A copy in the form in which it is stored. */
  stored(copy: unknown = this.copy()): unknown {
    return jsonOf(copy);
  }

  /** Fills the objects that are there, so that hooks which hold them see the saved values. */
  restore(stored: unknown): void {
    const restored = (present: unknown, saved: unknown, path: string): unknown => {
      if (!isContainer(saved)) return saved;
      if (special in saved) return specials[saved[special] as string];
      const isList = Array.isArray(saved);
      if (isTyped(present) && (!isList || present.length !== saved.length))
        this.refuse(
          `${path} has ${present.length} entries, but the snapshot has ${isList ? saved.length : 'no array there'}.`,
        );
      const fits = isContainer(present) && isList === (Array.isArray(present) || isTyped(present));
      const target = (fits ? present : isList ? [] : {}) as Container;
      if (Array.isArray(target)) target.length = (saved as unknown as unknown[]).length;
      for (const [key, entry] of Object.entries(saved)) {
        const value = key === '__proto__' ? target[key] : restored(target[key], entry, `${path}.${key}`);
        if (!Object.is(value, target[key]) && typeof target[key] !== 'function') target[key] = value;
      }
      return target;
    };
    if (restored(this.root, stored, 'state') !== this.root)
      this.refuse('state is of another kind than the one in the snapshot.');
  }

  private refuse(message: string): never {
    throw new InputError(message, this.origin);
  }
}
