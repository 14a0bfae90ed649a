import spec from 'commonmark-spec';
import { attach, registerUnittest } from 'difflogtest';
import { PNG } from 'pngjs';

const BAR = 12;
const BLUE = [10, 83, 184];

function barChart(values: number[]): Buffer {
  const image = new PNG({ width: values.length * BAR, height: Math.max(...values) });
  image.data.fill(255);
  for (const [index, value] of values.entries()) {
    for (let y = image.height - value; y < image.height; y++) {
      for (let x = 1; x < BAR - 1; x++) image.data.set(BLUE, (y * image.width + index * BAR + x) * 4);
    }
  }
  return PNG.sync.write(image);
}

/** The chart is compared by its pixels, so another version of zlib changes nothing. */
export const examplesBySection = registerUnittest()(() => {
  const counts = new Map<string, number>();
  for (const { section } of spec.tests) counts.set(section, (counts.get(section) ?? 0) + 1);
  attach('sections.png', barChart([...counts.values()]));
  return counts;
});
