import type { SimulatedPerson } from '../people';
import type { Fields } from './answer';

type Flat = [name: string, value: string | null][];

/** The body of a `getConsResponse`. A field that the person does not have is left out. */
export function recordOf(person: SimulatedPerson, wanted: string | undefined): Fields {
  const all = {
    user_name: person.userName,
    'name.first': person.firstName,
    'name.last': person.lastName,
    'email.primary_address': person.email,
    ...person.record,
  };
  const isWanted = (name: string) =>
    wanted?.split(',').some((one) => `${name}.`.startsWith(`${one}.`)) ?? true;
  const flat: Flat = Object.entries(all)
    .filter(([name]) => isWanted(name))
    .map(([name, value = null]) => [name, value === '' ? null : value]);

  const custom = flat.filter(([name]) => name.startsWith('custom_'));
  const plain = flat.filter((field) => !custom.includes(field));
  return {
    cons_id: person.consId,
    ...nest(plain),
    ...(custom.length > 0 && { custom: byType(custom) }),
  };
}

/** A parent whose fields are all empty is itself empty, and JSON has two ways to say so. */
function nest(flat: Flat): Fields {
  const nested: Fields = {};
  for (const [name, value] of flat) {
    const [parent = '', child] = name.split('.');
    const children: Flat = flat.flatMap(([other, text]) =>
      other.startsWith(`${parent}.`) ? [[other.slice(parent.length + 1), text]] : [],
    );
    if (child === undefined) nested[parent] = value ?? {};
    else nested[parent] = children.some(([, text]) => text) ? nest(children) : null;
  }
  return nested;
}

/** Groups the custom fields by their type. As on a real site, a list of one is not an array. */
function byType(custom: Flat): Fields {
  const types: Record<string, Fields | Fields[]> = {};
  for (const [id, content] of custom) {
    const type = id.replace(/^custom_|\d+$/g, '');
    const earlier = types[type];
    types[type] = earlier ? [earlier, { id, content }].flat() : { id, content };
  }
  return types;
}
