import { twoProcessContract } from '../support/two-processes';
import { startRedis } from './redis-server';

let redis;
beforeEach(async () => {
  redis = await startRedis();
});

describe('Redis, with one process on each client', () =>
  twoProcessContract({
    openStore: require.resolve('./open-store'),
    settingsOf: (index) => ({ client: ['node-redis', 'ioredis'][index], url: redis.url }),
    outages: [
      ['killed and restarted', () => redis.kill(), () => redis.start()],
      ['frozen and thawed', () => redis.freeze(), () => redis.thaw()],
    ],
  }));
