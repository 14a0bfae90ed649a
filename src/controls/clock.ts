// Has `Date`, `Intl` and `Temporal` show the time that `now` sets. Timers are a control of their own.
import { timeOf, type Moment } from '../log/moment.js';
import { perTest, type Control, type ControlledTest, type Undo } from './control.js';
import { redefine, undoAll } from './intercept.js';

type Construct = new (...args: unknown[]) => object;

interface Temporal {
  Instant: { fromEpochMilliseconds(ms: number): { toZonedDateTimeISO(zone: unknown): Record<string, () => unknown> } };
  Now: Record<string, (zone?: unknown) => unknown>;
}

const RealDate = Date;
const realNow = Date.now.bind(Date);

const readers = perTest<() => number>();
const now = () => (readers.get() ?? realNow)();

const dateStandIn = () =>
  new Proxy(RealDate, {
    apply: () => new RealDate(now()).toString(),
    construct: (target, args, newTarget) =>
      Reflect.construct(target, args.length > 0 ? args : [now()], newTarget as Construct) as object,
  });

/** What `Date` is while no test sets the time. */
let usualDate = RealDate;

function replacements(): [owner: object, key: string, PropertyDescriptor][] {
  const date = usualDate === RealDate ? dateStandIn() : usualDate;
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

let undos: Undo[] = [];
let runningTests = 0;

const replace = () => void (undos = replacements().map((each) => redefine(...each)));
const restore = () => undoAll(undos.splice(0));

/** Says whether the test's time is another than the system's. */
function setTime(test: ControlledTest, moment: Moment): boolean {
  const time = moment === false ? undefined : timeOf(moment);
  const shift = test.settings.variation?.clockShiftMs;
  readers.set(test, time !== undefined ? () => time : shift ? () => realNow() + shift : undefined);
  return time !== undefined || Boolean(shift);
}

/** Has the test's dates come from `read`. For a control that is listed after this one. */
export function showTime(test: ControlledTest, read: () => number): void {
  readers.set(test, read);
  if (undos.length === 0) replace();
}

export const clock: Control = {
  prepare({ sharedPackages }) {
    RealDate.now = Object.defineProperty(now.bind(null), 'name', { value: 'now' });
    // A shared package keeps the `Date` that it took, also for a later test that sets the time.
    if (sharedPackages.length > 0) globalThis.Date = RealDate.prototype.constructor = usualDate = dateStandIn();
  },
  beforeImport(test) {
    runningTests++;
    // Any other `Date` is ours already, or a fake that another runner was told to put there.
    if (setTime(test, test.settings.now) && Date === usualDate && undos.length === 0) replace();
    return () => {
      readers.set(test, undefined);
      if (--runningTests === 0) restore();
    };
  },
  beforeCall(test, own) {
    // Left alone if it can be, since a setup file may have put a fake clock of its own over it.
    if (own.now === undefined) return;
    restore();
    if (setTime(test, own.now)) replace();
  },
};
