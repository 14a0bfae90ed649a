/** How far two decimal numbers may be apart. Either bound may be met, and a bare number is relative. */
export type Tolerance = number | { absolute?: number; relative?: number };

export function boundsOf(tolerance: Tolerance = 0): { absolute: number; relative: number } {
  const { absolute = 0, relative = 0 } = typeof tolerance === 'number' ? { relative: tolerance } : tolerance;
  return { absolute, relative };
}

/** A tolerance of 0 is off: it does not even take `1.0` for `1.00`. */
export function allowsAnything(tolerance: Tolerance | undefined): boolean {
  const { absolute, relative } = boundsOf(tolerance);
  return absolute > 0 || relative > 0;
}

export function isWithin(tolerance: Tolerance, a: number, b: number): boolean {
  const { absolute, relative } = boundsOf(tolerance);
  // Rounded, because in binary 1.1 - 1 is a little more than 0.1.
  const distance = +Math.abs(a - b).toPrecision(12);
  return (
    Number.isFinite(distance) && (distance <= absolute || distance <= relative * Math.max(Math.abs(a), Math.abs(b)))
  );
}
