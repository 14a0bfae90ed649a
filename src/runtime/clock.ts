type Construct = new (...args: unknown[]) => object;

interface Temporal {
  Instant: { fromEpochMilliseconds(ms: number): { toZonedDateTimeISO(zone: unknown): Record<string, () => unknown> } };
  Now: Record<string, (zone?: unknown) => unknown>;
}

const RealDate = Date;
const realNow = Date.now.bind(Date);

let read: (() => number) | undefined;
const now = () => (read ?? realNow)();

/** `Date.now` goes through here from now on, so that a module which keeps a reference to it follows `setClock`. */
export function prepareClock(): void {
  RealDate.now = Object.defineProperty(now.bind(null), 'name', { value: 'now' });
}

function replacements(): [owner: object, key: string, PropertyDescriptor][] {
  const date = new Proxy(RealDate, {
    apply: () => new RealDate(now()).toString(),
    construct: (target, args, newTarget) =>
      Reflect.construct(target, args.length > 0 ? args : [now()], newTarget as Construct) as object,
  });
  const formats = Intl.DateTimeFormat.prototype;
  const { format, formatToParts } = Object.getOwnPropertyDescriptors(formats);
  const list: ReturnType<typeof replacements> = [
    [globalThis, 'Date', { value: date }],
    [RealDate, 'now', { value: now }],
    [RealDate.prototype, 'constructor', { value: date }],
    [
      formats,
      'format',
      {
        get(this: object) {
          const bound = format.get?.call(this);
          return (when: number = now()) => bound?.(when);
        },
      },
    ],
    [
      formats,
      'formatToParts',
      {
        value(this: object, when: number = now()) {
          return formatToParts.value?.call(this, when);
        },
      },
    ],
  ];

  const temporal = Reflect.get(globalThis, 'Temporal') as Temporal | undefined;
  if (!temporal) return list;
  const instant = () => temporal.Instant.fromEpochMilliseconds(now());
  const zoned = (zone = temporal.Now.timeZoneId?.()) => instant().toZonedDateTimeISO(zone);
  list.push([temporal.Now, 'instant', { value: instant }], [temporal.Now, 'zonedDateTimeISO', { value: zoned }]);
  for (const kind of ['DateTime', 'Date', 'Time']) {
    list.push([temporal.Now, `plain${kind}ISO`, { value: (zone?: unknown) => zoned(zone)[`toPlain${kind}`]?.() }]);
  }
  return list;
}

let restore: (() => void) | undefined;

/** Has `Date`, `Intl` and `Temporal` take the time from `source`, or from the system again. Timers are not touched. */
export function setClock(source: ((realNow: () => number) => number) | undefined): void {
  restore?.();
  restore = undefined;
  read = source && (() => source(realNow));
  if (!source) return;
  const saved = replacements().map(([owner, key, field]) => {
    const before = Object.getOwnPropertyDescriptor(owner, key);
    Object.defineProperty(owner, key, field);
    return () => Reflect.defineProperty(owner, key, before ?? {});
  });
  restore = () => saved.forEach((undo) => undo());
}
