import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { LuminateSsoError } from '../errors';

/** Each write deletes at most this many expired rows, so no timer is needed and none takes long. */
export const SWEEP_ROWS = 20;

/** A table's name cannot be sent as a parameter, so only a plain one is accepted, and then quoted. */
export function tableName(parts: 'table' | 'schema.table') {
  const pattern = parts === 'table' ? /^[a-z_]\w{0,62}$/i : /^([a-z_]\w{0,62}\.)?[a-z_]\w{0,62}$/i;
  const error = "must be up to 63 letters, digits or '_', such as 'luminate_sso'";
  return z
    .string(error)
    .regex(pattern, error)
    .refine((name) => !/^sqlite_/i.test(name), "must not start with 'sqlite_', which is reserved")
    .default('luminate_sso');
}

export function quoted(name: string): string {
  return `"${name.replace('.', '"."')}"`;
}

export interface Row {
  readonly key: string;
  readonly value: string;
}

/** Makes a store's `get`. A query is costly, so the reads of one event-loop turn share one. */
export function batchedGet(readRows: (keys: string[]) => Promise<Row[]>) {
  let batch: { keys: string[]; values: Promise<Map<string, string>> } | undefined;

  async function readSoon(keys: string[]): Promise<Map<string, string>> {
    await nextTurn();
    batch = undefined;
    const [asked, rows] = [new Set(keys), await readRows(keys)];
    // A row that cannot be matched with its key would otherwise pass for "no revocation found".
    if (!rows.every(({ key, value }) => asked.has(key) && value)) throw unreadableRow();
    return new Map(rows.map(({ key, value }) => [key, value]));
  }

  return async (key: string): Promise<string | undefined> => {
    if (!batch) {
      const keys: string[] = [];
      batch = { keys, values: readSoon(keys) };
    }
    batch.keys.push(key);
    return (await batch.values).get(key);
  };
}

function unreadableRow(): LuminateSsoError {
  return new LuminateSsoError(
    'store_unavailable',
    'The database client changed a row on its way. Have it give each row as it is stored.',
  );
}
