// Colours are `#rrggbb`. Contrast is as WCAG 2 defines it, where text needs 4.5.
export const WHITE = '#ffffff';
const BLACK = '#000000';

/** `color`, moved `share` of the way to `other`. */
export function mix(color: string, other: string, share: number): string {
  const target = channels(other);
  const mixed = channels(color).map(
    (value, index) => value + ((target[index] ?? 0) - value) * share,
  );
  return `#${Buffer.from(mixed.map(Math.round)).toString('hex')}`;
}

/** Black or white, whichever reads better on `background`. One of them always reaches 4.5. */
export function inkOn(background: string): string {
  return contrast(WHITE, background) >= contrast(BLACK, background) ? WHITE : BLACK;
}

/** `color`, darkened or lightened only as far as it takes to stand out from `background`. */
export function readableOn(background: string, color: string, wanted: number): string {
  const ink = inkOn(background);
  for (let percent = 0; percent < 100; percent++) {
    const shade = mix(color, ink, percent / 100);
    if (contrast(shade, background) >= wanted) return shade;
  }
  return ink;
}

function contrast(first: string, second: string): number {
  const ratio = (luminance(first) + 0.05) / (luminance(second) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

function luminance(color: string): number {
  const [red = 0, green = 0, blue = 0] = channels(color).map((value) => {
    const share = value / 255;
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function channels(color: string): number[] {
  return [...Buffer.from(color.slice(1), 'hex')];
}
