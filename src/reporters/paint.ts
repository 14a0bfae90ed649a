import { styleText } from 'node:util';
import type { Options } from '../options/types.js';

export type Paint = Record<keyof Options['colors'], (text: string) => string>;

function wantsColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM, NODE_DISABLE_COLORS } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return !/^(0|false)$/.test(FORCE_COLOR);
  return stream.isTTY && TERM !== 'dumb' && !NODE_DISABLE_COLORS;
}

/** One function for each kind of message. Without a stream, the text is for a file and stays plain. */
export function createPaint(colors: Options['colors'], stream?: NodeJS.WriteStream): Paint {
  const colored = stream !== undefined && wantsColor(stream);
  const painters = Object.entries(colors).map(([kind, style]) => {
    const styles = (colored ? [style].flat() : []) as Parameters<typeof styleText>[0][];
    return [kind, (text: string) => styles.reduce<string>((inner, one) => apply(one, inner), text)];
  });
  return Object.fromEntries(painters) as Paint;
}

// Node would judge by stdout, which is not always the stream in use. The option is newer than Node 20's types.
function apply(style: Parameters<typeof styleText>[0], text: string): string {
  const styleFor: (format: typeof style, text: string, options: { validateStream: boolean }) => string = styleText;
  return styleFor(style, text, { validateStream: false });
}
