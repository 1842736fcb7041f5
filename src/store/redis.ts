import { z } from 'zod';
import { aFunction, checkOptions, optionsObject } from '../options/check';
import { LuminateSsoError } from '../errors';
import { textOf, type LuminateSsoStore } from './store';

/** Options of {@link redisStore}. */
export interface RedisStoreOptions {
  /** Sends one command and returns its reply. The second word is always the only key. */
  sendCommand: (command: [name: string, key: string, ...rest: string[]]) => PromiseLike<unknown>;
  /** Starts every key. Default `'luminate-sso:'`. */
  prefix?: string | undefined;
}

const schema = optionsObject({
  sendCommand: aFunction<RedisStoreOptions['sendCommand']>(),
  prefix: z.string('must be a string').default('luminate-sso:'),
});

/**
 * A store that several instances share, through the Redis client that you already have.
 *
 * @throws `invalid_options` for a wrong option.
 * @example
 * redisStore({ sendCommand: (command) => nodeRedis.sendCommand(command) });
 * redisStore({ sendCommand: (command) => ioredis.call(...command) });
 */
export function redisStore(options: RedisStoreOptions): LuminateSsoStore {
  const { sendCommand, prefix } = checkOptions('redisStore', schema, options);

  const write = async (key: string, value: string, ttlSeconds: number, ...flags: string[]) =>
    readReply(await sendCommand(['SET', prefix + key, value, 'EX', String(ttlSeconds), ...flags]));

  return {
    get: async (key) => readReply(await sendCommand(['GET', prefix + key])),
    add: async (key, value, ttlSeconds) => (await write(key, value, ttlSeconds, 'NX')) === 'OK',
    async set(key, value, ttlSeconds) {
      if ((await write(key, value, ttlSeconds)) !== 'OK') throw notAReply();
    },
  };
}

/** Only Redis's own nil means "absent": a `sendCommand` that returns nothing must not. */
function readReply(reply: unknown): string | undefined {
  if (reply === null) return undefined;
  const text = textOf(reply);
  if (text !== undefined) return text;
  throw notAReply();
}

function notAReply(): LuminateSsoError {
  return new LuminateSsoError(
    'store_unavailable',
    "sendCommand did not return Redis's reply. Return the promise that your client gives.",
  );
}
