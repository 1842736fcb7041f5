/**
 * A supporter's fields, by Luminate's own names. An empty field is `null`, and one that Luminate
 * hides or does not know has no key.
 */
export type LuminateRecord = Partial<Record<string, string | null>>;

type Field = [name: string, value: string | null];

/** Nesting is followed only this deep, so that a hostile answer cannot overflow the stack. */
const DEEPEST = 10;

/** The fields of a `getConsResponse`: those that were asked for, or else all. */
export function flattenRecord(nested: object, wanted?: readonly string[]): LuminateRecord {
  const all = Object.entries(nested).flatMap(([name, value]) => flatten([name], value));
  if (!wanted) return Object.fromEntries(all.filter(([name]) => !/^custom(\.|$)/.test(name)));

  return Object.fromEntries(
    wanted.flatMap((name): Field[] => {
      const found = all.filter(([other]) => isWithin(name, other));
      // A custom field lies under its type, and an empty parent stands for all of its fields.
      const path = name.replace(/^custom_([a-z_]+)/, 'custom.$1.');
      const hasEmptyParent = all.some(([other, value]) => value === null && isWithin(other, path));
      return found.length === 0 && hasEmptyParent ? [[name, null]] : found;
    }),
  );
}

function flatten(path: string[], value: unknown): Field[] {
  const name = path.join('.');
  if (path.length > DEEPEST) return [];
  if (typeof value !== 'object' || value === null) return [[name, textOf(value)]];

  const { id, content } = value as Record<string, unknown>;
  if (path[0] === 'custom' && typeof id === 'string') return [[id, textOf(content)]];
  const children = Object.entries(value);
  if (children.length === 0) return [[name, null]];
  return children.flatMap(([key, child]) => flatten([...path, key], child));
}

function textOf(value: unknown): string | null {
  const isScalar = ['string', 'number', 'boolean'].includes(typeof value);
  return (isScalar && String(value).trim()) || null;
}

function isWithin(parent: string, name: string): boolean {
  return name === parent || name.startsWith(`${parent}.`);
}
